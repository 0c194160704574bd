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
