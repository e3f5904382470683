import { model, Schema } from 'mongoose';

const reference = (ref) => ({ type: Schema.Types.ObjectId, ref });

// `shelter` is the id of an organisation. A stray has none.
export const Pet = model(
  'Pet',
  new Schema({ name: { type: String, required: true }, shelter: { type: String, index: true } }),
);

export const Cart = model('Cart', new Schema({ pets: [reference('Pet')] }));
