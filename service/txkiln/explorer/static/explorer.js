// Keeps the front page live, and gives the search box its key. Every page works without this.
const POLL_MILLISECONDS = 1000;

async function refresh(pulse) {
  const shown = document.getElementById("latest");
  try {
    const response = await fetch(`/live?seen=${shown.dataset.seen}`);
    if (response.status === 200) {
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const known = new Set([...shown.querySelectorAll("[data-hash]")].map((row) => row.dataset.hash));
      for (const row of page.querySelectorAll("[data-hash]")) {
        row.classList.toggle("fresh", !known.has(row.dataset.hash));
      }
      shown.replaceWith(page.getElementById("latest"));
    }
    pulse.className = pulse.textContent = response.ok ? "live" : "offline";
  } catch {
    pulse.className = pulse.textContent = "offline";
  }
}

async function follow(pulse) {
  for (;;) {
    if (!document.hidden) await refresh(pulse);
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
}

const pulse = document.getElementById("pulse");
if (pulse) follow(pulse);

document.addEventListener("keydown", (event) => {
  const search = document.querySelector("input[name=q]");
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.select();
  }
});
