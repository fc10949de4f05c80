// A calendar needs the feed's whole address. Behind a proxy only the browser knows it.
const subscribe = document.getElementById("subscribe");
const address = document.getElementById("address");
address.value = subscribe.href;
address.parentElement.hidden = false;
address.addEventListener("focus", () => address.select());
// With webcal a phone subscribes, where it would otherwise import the shifts once.
subscribe.href = address.value.replace(/^https?:/, "webcal:");

// A phone keeps a tab for days, and an old roster must not pass for today's.
const loaded = Date.now();
document.addEventListener("visibilitychange", () => {
  if (!document.hidden && navigator.onLine && Date.now() - loaded > 60000) location.reload();
});
