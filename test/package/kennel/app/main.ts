import { printApp } from './print-app.js';

void printApp();
