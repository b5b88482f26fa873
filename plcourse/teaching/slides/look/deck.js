// Draw the maths, and then start reveal.js, which measures the slides for printing.
window.MathJax = {
  // These two would show a wrong formula as if nothing were wrong.
  tex: { packages: { "[-]": ["noerrors", "noundefined"] } },
  // The menu would fetch parts of MathJax that the folder does not hold.
  options: { enableMenu: false },
  startup: {
    typeset: false,
    pageReady() {
      for (const formula of document.querySelectorAll(".math")) draw(formula);
      MathJax.startup.document.updateDocument(); // adds MathJax's styles
      return Reveal.initialize({
        width: 1280,
        height: 720,
        margin: 0,
        maxScale: 10,
        center: false,
        controls: false,
        hash: true,
        hashOneBasedIndex: true,
        pdfMaxPagesPerSlide: 1,
        scrollActivationWidth: null,
        transition: "none",
        plugins: [RevealNotes],
      });
    },
  },
};

function draw(formula) {
  const options = { display: formula.classList.contains("displayed") };
  // The speaker's window has none of MathJax's styles, so it gets the browser's own maths.
  if (formula.closest(".notes")) formula.innerHTML = MathJax.tex2mml(formula.textContent, options);
  else formula.replaceChildren(MathJax.tex2svg(formula.textContent, options));
}

// A slider that kept the focus would take the keys that turn the slides.
document.addEventListener("pointerup", ({ target }) => target.closest("input")?.blur());
