// A hidden tab does not ask, since a browser opens only six connections to a server.
let asking;
function ask() {
  asking?.abort();
  if (document.hidden) return;
  asking = new AbortController();
  const { signal } = asking;
  fetch(`${address}?seen=${seen}&run=${run}`, { signal })
    .then((reply) => reply.text())
    .then((latest) => (latest === seen ? ask() : location.reload()))
    .catch(() => signal.aborted || setTimeout(ask, 1000));
}
document.addEventListener("visibilitychange", ask);
ask();
