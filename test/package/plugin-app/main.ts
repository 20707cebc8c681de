import { checkApp } from './check-app.js';

// Node fails the process on a rejection that nothing handles.
void checkApp();
