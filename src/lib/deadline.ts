/** Settles as `work` does, or as `whenLate` does if that takes too long. The work goes on. */
export async function withDeadline<T>(
  work: Promise<T>,
  milliseconds: number,
  whenLate: () => T,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  try {
    return await Promise.race([work, late.then(whenLate)]);
  } finally {
    clearTimeout(timer);
  }
}

export async function waitAtMost(work: Promise<unknown>, milliseconds: number): Promise<void> {
  await withDeadline(work, milliseconds, () => undefined);
}
