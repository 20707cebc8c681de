export { type ProfileFileOptions, profileFromFile } from './profile-from-file.js';
