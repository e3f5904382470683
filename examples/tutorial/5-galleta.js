// Step 5: mount Galleta, and write only the routes that are your own.
import express from 'express';
import { createAuth } from 'galleta';

const { PORT = 3000 } = process.env;
const auth = await createAuth({
  settings: { PUBLIC_URL: `http://localhost:${PORT}`, LOGIN_ERRORS: 'generic' },
});

const app = express();
app.use(auth.router);

app.get('/hello', auth.requireAuth, (req, res) => {
  res.json({ hello: req.user.name });
});

app.listen(PORT, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening at http://localhost:${PORT}`);
});
