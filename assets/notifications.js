// Shows Glucast's notifications in a browser, and sounds if live readings end because the server has gone.
// Its other half is app/device/browser_notifier.py.
(() => {
  const RETRY_MS = 1000;
  const LOST_AFTER_MS = 10000; // longer than it takes to connect again
  const shown = new Map();
  let socket, sessionId, wordsIfLost, lostTimer;
  let alarmUrl; // fetched ahead, since it is needed when the server cannot send it

  function report() {
    if (socket?.readyState === WebSocket.OPEN) socket.send(window.Notification?.permission ?? "unsupported");
  }

  function watch(words) {
    clearTimeout(lostTimer);
    lostTimer = undefined;
    wordsIfLost = words;
    if (words) alarmUrl ??= fetch("sounds/night.wav").then((reply) => reply.blob()).then(URL.createObjectURL);
  }

  async function sayLost() {
    const { title, body, button } = wordsIfLost;
    wordsIfLost = undefined;
    const alarm = Object.assign(new Audio(), { loop: true });
    const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    const dialog = element("dialog", "");
    dialog.append(element("h2", title), element("p", body), element("button", button));
    dialog.style = "font: 18px sans-serif; background: #551a1e; color: #ffdad6; border: 0; border-radius: 16px";
    dialog.lastChild.style = "font: inherit; padding: 14px 24px";
    dialog.lastChild.onclick = () => dialog.close();
    dialog.onclose = () => (alarm.pause(), dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
    if (window.Notification?.permission === "granted") obey({ do: "show", tag: "lost", title, body });
    alarm.src = await alarmUrl;
    if (dialog.open) alarm.play();
  }

  function obey(order) {
    if (order.do === "watch") return watch(order.words);
    if (order.do === "ask") return Notification.requestPermission().then(report);
    shown.get(order.tag)?.close();
    shown.delete(order.tag);
    if (order.do !== "show" || (order.onlyIfHidden && !document.hidden)) return;
    const { title, body, tag, silent } = order;
    const notification = new Notification(title, { body, tag, silent, requireInteraction: true, icon: "favicon.png" });
    notification.onclick = () => window.focus();
    shown.set(tag, notification);
  }

  // Flet stores the tab's session id once it has connected, and replaces it when the server restarts.
  setInterval(() => {
    const current = sessionStorage.getItem("_flet_session_id");
    if (!current || (current === sessionId && socket.readyState <= WebSocket.OPEN)) return;
    socket?.close();
    sessionId = current;
    socket = new WebSocket(`ws://${location.host}/notifications/${encodeURIComponent(current)}`);
    socket.onopen = report;
    socket.onclose = () => wordsIfLost && (lostTimer ??= setTimeout(sayLost, LOST_AFTER_MS));
    socket.onmessage = (message) => obey(JSON.parse(message.data));
  }, RETRY_MS);

  document.addEventListener("visibilitychange", report);
  navigator.permissions?.query({ name: "notifications" }).then((status) => (status.onchange = report));
})();
