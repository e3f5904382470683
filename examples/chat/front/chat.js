import { createClient } from 'galleta/client';

const server = await (await fetch('/server.json')).json();
const auth = createClient(server);
const socket = window.io(server, {
  withCredentials: true,
  autoConnect: false,
  reconnection: false,
});
const byId = (id) => document.getElementById(id);

function show(state) {
  byId('state').textContent = state;
  byId('enter').hidden = socket.connected;
  byId('talk').hidden = !socket.connected;
}

// `current` also renews an expired token, which the socket's handshake cannot do.
async function join() {
  if (await auth.current()) socket.connect();
  else show('You are logged out.');
}

socket.on('connect', () => show('Connected.'));
socket.on('connect_error', (error) => show(error.message));
socket.on('disconnect', () => join().catch((error) => show(error.message)));
socket.on('said', (name, text) => {
  byId('lines').append(
    Object.assign(document.createElement('li'), { textContent: `${name}: ${text}` }),
  );
});

byId('enter').addEventListener('submit', async (event) => {
  event.preventDefault();
  const { name, email, password } = Object.fromEntries(new FormData(event.target));
  try {
    if (name) await auth.register({ first_name: name, last_name: '(guest)', email, password });
    await auth.login({ email, password });
    event.target.reset();
    await join();
  } catch (error) {
    show(error.message);
  }
});

byId('talk').addEventListener('submit', (event) => {
  event.preventDefault();
  socket.emit('say', event.target.text.value);
  event.target.reset();
});

byId('leave').addEventListener('click', () => auth.logout());
await join();
