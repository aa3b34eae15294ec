/** Returns what gives the messages of the warnings since this call. */
export function warningsOf(engine) {
  const messages = [];
  engine.events.on("trace", (trace) => {
    messages.push(...trace.flatMap(({ warnings = [] }) => warnings.map(({ message }) => message)));
  });
  return () => engine.settled().then(() => messages);
}
