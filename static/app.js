// Conveniences only: every page works without them.

for (const all of document.querySelectorAll("[data-tick-all]")) {
  all.hidden = false;
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll("[name=selected]")) box.checked = all.checked;
  });
}

// A double click must not register a sample twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  const button = event.submitter?.outerHTML ?? "";
  if (form.dataset.sentBy === button && Date.now() - form.dataset.sentAt < 1500) event.preventDefault();
  Object.assign(form.dataset, { sentBy: button, sentAt: Date.now() });
});

// What was sent into an expired sign-in comes back. A save changes data-keep, so saved work never does.
for (const form of document.querySelectorAll("form[data-keep]")) {
  const fields = [...form.elements].filter((field) => field.name && !["hidden", "submit", "file"].includes(field.type));
  const state = (field) => (field.type === "checkbox" ? "checked" : "value");
  const kept = JSON.parse(sessionStorage.getItem("unsaved") ?? "{}");
  if (kept.key === form.dataset.keep) {
    for (const field of fields) if (field.name in kept.values) field[state(field)] = kept.values[field.name];
  }
  sessionStorage.removeItem("unsaved");
  form.addEventListener("submit", () => {
    const values = Object.fromEntries(fields.map((field) => [field.name, field[state(field)]]));
    sessionStorage.setItem("unsaved", JSON.stringify({ key: form.dataset.keep, values }));
  });
}
document.querySelector("form.account")?.addEventListener("submit", () => sessionStorage.clear());

// Follows a bundle's progress without reloading the page under the reader.
async function follow() {
  const shown = document.querySelector("[data-follow]");
  if (!shown) return;
  const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  shown.replaceWith(page.getElementById(shown.id) ?? "Reload the page to go on.");
  setTimeout(follow, 1000);
}
setTimeout(follow, 500);
