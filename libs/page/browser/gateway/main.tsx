import '../main.css';
import './gateway.css';
import { render } from 'preact';
import { SignedIn } from '../sign-in';
import { Desk } from './desk';

render(
  <SignedIn>{(api, signOut) => <Desk api={api} signOut={signOut} />}</SignedIn>,
  document.body.appendChild(document.createElement('div')),
);
