import { fileURLToPath } from 'node:url';
import express from 'express';
import { createAuth } from 'galleta';
import { show } from './pages.js';

const { PORT = 3000 } = process.env;
const PRODUCTS = ['Alfajor', 'Medialuna', 'Churro'];
const carts = new Map();
const cartOf = ({ user }) => carts.get(user._id) ?? [];

const auth = await createAuth({
  settings: {
    PUBLIC_URL: `http://localhost:${PORT}/id`,
    APP_NAME: 'La Miga',
    APP_COLOR: '#1d6b4f',
  },
  sendMail: ({ to, text }) => console.log(`Mail to ${to}:\n${text}`),
});
const customer = { exactRole: 'user', loginUrl: '/login' };

const app = express();
app.use(express.static(fileURLToPath(new URL('public', import.meta.url))));
app.use(express.urlencoded());

app.get(
  '/',
  auth.optionalAuth,
  show('home', () => ({ products: PRODUCTS })),
);
app.get('/login', show('login'));
app.get('/register', show('register'));
app.get('/forgot-password', show('forgot'));
// The mailed link opens this path. Ours comes before Galleta's.
app.get('/id/reset-password', show('reset'));
app.use('/id', auth.router);

app.get(
  '/cart',
  auth.requirePage(customer),
  show('cart', (req) => ({ items: cartOf(req) })),
);

app.post('/cart/items', auth.requirePage(customer), (req, res) => {
  const product = PRODUCTS.find((name) => name === req.body?.product);
  if (!product) return res.sendStatus(404);
  carts.set(req.user._id, [...cartOf(req), product]);
  res.redirect(303, '/cart');
});

app.post('/cart/pay', auth.requirePage({ ...customer, recent: '5m' }), (req, res) => {
  carts.delete(req.user._id);
  res.redirect(303, '/cart?done=paid');
});

app.listen(PORT, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`The shop is open at http://localhost:${PORT}`);
});
