"""What is in sight on a page, counted the way a visitor meets it."""

# A word has a letter in it, so numbers and signs are not counted. A placeholder's words are.
IN_SIGHT = """() => {
  const inSight = (node, box) =>
    node.checkVisibility({ visibilityProperty: true, opacityProperty: true }) &&
    box.width > 1 && box.height > 1 && box.top < innerHeight && box.bottom > 0 &&
    !node.closest(".unseen, .bare > label, .skip, #js-plotly-tester") &&
    getComputedStyle(node).clipPath !== "inset(50%)";
  const controls = [...document.querySelectorAll("a, button, summary, input, textarea, [role=slider]")]
    .filter((node) => inSight(node, node.getBoundingClientRect()));
  const texts = controls.map((node) => node.placeholder ?? "");
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    if (inSight(walker.currentNode.parentElement, range.getBoundingClientRect())) texts.push(walker.currentNode.data);
  }
  return {
    controls: controls.map((node) => node.ariaLabel || node.textContent || node.type),
    words: texts.join(" ").split(/\\s+/).filter((word) => /\\p{L}/u.test(word)),
  };
}"""
