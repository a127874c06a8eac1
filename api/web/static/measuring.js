// Follows the chosen quantity with its unit, how to measure it, and whether it has a phase.
const quantity = document.getElementById("quantity");

function follow() {
  let chosen = {};
  for (const about of document.querySelectorAll("[data-quantity]")) {
    about.hidden = about.dataset.quantity !== quantity.value;
    if (!about.hidden) chosen = about.dataset;
  }
  for (const name of ["value", "sd"]) {
    document.querySelector(`label[for="${name}"] .unit`).textContent = chosen.unit ? `, ${chosen.unit}` : "";
  }
  const phase = document.getElementById("phase_deg");
  phase.closest(".entry").hidden = chosen.nature !== "periodic" && !phase.value;
}

quantity.addEventListener("change", follow);
follow();
