export type Shown = 'id' | 'phone';
