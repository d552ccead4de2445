/** Writes as `console` does: if the reader has gone or the disk is full, the text is lost and the process lives on. */
export function writeOrDrop(stream: NodeJS.WriteStream, text: string): void {
  stream.write(text, (error) => {
    // The event follows this callback. A listener for good would also hide the failures of the app's own writes.
    if (error && !stream.listeners('error').includes(ignore)) stream.once('error', ignore);
  });
}

function ignore(): void {}
