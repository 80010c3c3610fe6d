import './main.css';
import { render } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Snapshot } from '#libs/board';
import { Night } from './night';
import { consoleSource, reportSource } from './source';

const TOKEN = 'expiry-token';

function SignIn({ refused, onToken }: { refused: boolean; onToken: (token: string) => void }) {
  const [typed, setTyped] = useState('');
  const submit = (event: Event) => {
    event.preventDefault();
    onToken(typed.trim());
  };
  return (
    <main class="sign-in">
      <form class="card" onSubmit={submit}>
        <h1>Expiry night</h1>
        <p class="quiet">Positions are confidential. Sign in with your console token.</p>
        <label>
          Token
          <input
            type="password"
            required
            autofocus
            pattern="\s*[!-~]+\s*"
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        </label>
        <button class="primary">Sign in</button>
        <p role="alert" class="bad-text">
          {refused && 'That token is not known.'}
        </p>
      </form>
    </main>
  );
}

/** The token lasts as long as the tab, and is never a cookie, so no other site can act with it. */
function Console() {
  const [{ token, refused }, setAccess] = useState({ token: sessionStorage.getItem(TOKEN), refused: false });
  const source = useMemo(() => (token === null ? undefined : consoleSource(token)), [token]);
  const use = (next: string | null, wasRefused = false) => {
    if (next === null) sessionStorage.removeItem(TOKEN);
    else sessionStorage.setItem(TOKEN, next);
    setAccess({ token: next, refused: wasRefused });
  };
  return source ? (
    <Night source={source} signOut={(wasRefused) => use(null, wasRefused)} />
  ) : (
    <SignIn refused={refused} onToken={use} />
  );
}

const snapshot = document.getElementById('snapshot')?.textContent;
const root = document.body.appendChild(document.createElement('div'));
render(snapshot ? <Night source={reportSource(JSON.parse(snapshot) as Snapshot)} /> : <Console />, root);
