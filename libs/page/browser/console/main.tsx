import '../main.css';
import { render } from 'preact';
import type { Snapshot } from '#libs/board';
import { SignedIn } from '../sign-in';
import { Night } from './night';
import { consoleSource, reportSource } from './source';

const snapshot = document.getElementById('snapshot')?.textContent;
render(
  snapshot ? (
    <Night source={reportSource(JSON.parse(snapshot) as Snapshot)} />
  ) : (
    <SignedIn>{(api, signOut) => <Night source={consoleSource(api)} signOut={signOut} />}</SignedIn>
  ),
  document.body.appendChild(document.createElement('div')),
);
