// Shows Glucast's notifications in a browser. Its other half is app/device/browser_notifier.py.
(() => {
  const RETRY_MS = 1000;
  const shown = new Map();
  let socket, sessionId;

  function report() {
    if (socket?.readyState === WebSocket.OPEN) socket.send(window.Notification?.permission ?? "unsupported");
  }

  function obey(order) {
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
    socket.onmessage = (message) => obey(JSON.parse(message.data));
  }, RETRY_MS);

  document.addEventListener("visibilitychange", report);
  navigator.permissions?.query({ name: "notifications" }).then((status) => (status.onchange = report));
})();
