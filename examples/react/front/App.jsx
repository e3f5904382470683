import { createClient } from 'galleta/client';
import { useAuth } from 'galleta/react';
import { useState } from 'react';

const client = createClient('/id');

export function App() {
  const { status, user, error } = useAuth(client);
  return (
    <>
      {error && <p role="status">No connection. Trying again.</p>}
      {status === 'signed-in' && <Home user={user} />}
      {status === 'signed-out' && <SignIn />}
    </>
  );
}

function Home({ user }) {
  return (
    <Form action={client.logout}>
      <h1>Hello, {user.name}</h1>
      <a href="/id/account">Your account</a> <button>Sign out</button>
    </Form>
  );
}

function SignIn() {
  return (
    <Form id="sign-in" action={client.login}>
      <h1>Sign in</h1>
      <label>
        Email <input name="email" type="email" autoComplete="username" required />
      </label>{' '}
      <label>
        Password <input name="password" type="password" autoComplete="current-password" required />
      </label>{' '}
      <button>Sign in</button>
      <p>
        <a href="/id/register?next=/">Register</a> or <a href="/id/login?next=/">use another way</a>
      </p>
    </Form>
  );
}

/** Hands its fields to `action`, and shows why that failed. */
function Form({ id, action, children }) {
  const [failure, setFailure] = useState();
  function submit(event) {
    event.preventDefault();
    action(Object.fromEntries(new FormData(event.target))).catch(setFailure);
  }
  return (
    <form id={id} onSubmit={submit}>
      {children}
      {failure && <p role="alert">{failure.message}</p>}
    </form>
  );
}
