import mongoose, { model, Schema } from 'mongoose';

export const MONGO_URL = process.env.MONGO_URL ?? 'mongodb://127.0.0.1:27017/teams';
await mongoose.connect(MONGO_URL);

export const PLANS = {
  free: { seats: 2, price: 0 },
  pro: { seats: 10, price: 20 },
};

export const Invoice = model(
  'Invoice',
  new Schema({
    team: { type: String, required: true, index: true },
    amount: { type: Number, required: true },
    orderedBy: { type: Schema.Types.ObjectId, ref: 'User', index: true },
  }),
);
