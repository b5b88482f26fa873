// List what is wrong with the slides of an open deck. The window is as large as a slide.
async () => {
  const SMALLEST_TYPE = 24; // pixels, which is 18 points on a usual slide
  const SMALLEST_SCALE = 0.9; // of a figure, whose labels are drawn at about 17 pixels
  await Promise.all([...document.fonts].map((font) => font.load()));
  const faults = [];
  for (const [position, slide] of Reveal.getSlides().entries()) {
    Reveal.slide(position);
    const report = (fault) => faults.push(`slide ${position + 1}: ${fault}`);
    const box = (selector) => slide.querySelector(selector).getBoundingClientRect();
    const beyond = (room, { left, right, top, bottom }) =>
      Math.max(room.left - left, right - room.right, room.top - top, bottom - room.bottom);

    // What MathJax draws inside a formula is clipped or hidden, so only its outline counts.
    const parts = [...slide.querySelectorAll(".content *")].filter(
      (part) => part.checkVisibility() && !part.closest("mjx-assistive-mml, svg *"),
    );
    const room = box(".content");
    const excess = Math.max(
      beyond(new DOMRect(0, 0, innerWidth, innerHeight), box(".sheet")),
      ...parts.map((part) => beyond(room, part.getBoundingClientRect())),
      ...[...slide.querySelectorAll("header, figure, .words, pre")].map(
        (part) => part.scrollWidth - part.clientWidth,
      ),
    );
    if (excess > 1) report(`overflows by ${Math.round(excess)} pixels`);

    const sizes = [...slide.querySelectorAll(".words :is(p, li, td, pre)")].map((part) =>
      parseFloat(getComputedStyle(part).fontSize),
    );
    if (Math.min(...sizes) < SMALLEST_TYPE) report("small type");
    for (const image of slide.querySelectorAll("figure img:not([hidden])")) {
      const scale = Math.min(image.width / image.naturalWidth, image.height / image.naturalHeight);
      if (!(scale >= SMALLEST_SCALE)) report(`small figure, at ${scale.toFixed(2)}`);
    }

    const undrawn = slide.querySelector(".math:not(:has(svg, math))");
    if (undrawn || slide.querySelector("merror, [data-mjx-error]")) report("maths error");
    const prose = slide.cloneNode(true);
    for (const part of prose.querySelectorAll("code, .math")) part.remove();
    if (/[$\\]|\*\*/.test(prose.textContent)) report("raw markup");
  }
  return faults;
}
