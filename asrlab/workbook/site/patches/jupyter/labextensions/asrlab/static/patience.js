// anywidget 0.11 gives a widget two seconds to load. One that takes longer is drawn, but never
// hears from Python again. There is no setting, and nothing else in the page uses this timer.

const ANYWIDGET_MS = 2000;
const PATIENT_MS = 300_000;

const timeout = AbortSignal.timeout.bind(AbortSignal);
AbortSignal.timeout = (ms) => timeout(ms === ANYWIDGET_MS ? PATIENT_MS : ms);
