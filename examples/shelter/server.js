import { createApp } from './app.js';

const { MONGO_URL = 'mongodb://127.0.0.1:27017/shelter', PORT = 3000 } = process.env;
const { app } = await createApp(MONGO_URL);
app.listen(PORT, '127.0.0.1', () => console.log(`The shelter is open at http://localhost:${PORT}`));
