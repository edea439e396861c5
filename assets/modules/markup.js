/**
 * A task's plain HTML, drawn as one component.
 *
 * Dash visits every one of its components at each change to any, and a page has hundreds that never
 * change. So it is given only those that it must look after: controls, charts and regions' outputs.
 */

/** @typedef {string | number | null | { slot: number } | { tag: string, props: Record<string, unknown>, inside: Tree[] }} Tree */

/**
 * @param {Children} children As a task sends them.
 * @returns {object} The same for Dash, with all but its own components in `trees`.
 */
export function asMarkup(children) {
  /** @type {Children[]} */
  const slots = [];
  /** @type {(node: Children) => Tree[]} */
  const treesOf = (node) => {
    if (Array.isArray(node)) return node.flatMap(treesOf);
    if (!node?.props) return [/** @type {string | null} */ (node ?? null)];
    const { children: inside, ...props } = node.props;
    const isPlain = node.namespace === "dash_html_components" && props.className !== "output";
    if (!isPlain) return [{ slot: slots.push(node) - 1 }];
    return [{ tag: node.type.toLowerCase(), props, inside: inside == null ? [] : treesOf(inside) }];
  };
  return { namespace: "Cedar", type: "Markup", props: { trees: treesOf(children), children: slots } };
}

/** @param {{ trees: Tree[], children: unknown }} props */
export function Markup({ trees, children }) {
  const slots = [children].flat();
  /** @type {(tree: Tree) => unknown} */
  const draw = (tree) => {
    if (tree === null || typeof tree !== "object") return tree;
    if ("slot" in tree) return slots[tree.slot];
    return React.createElement(tree.tag, { key: tree.props.id, ...tree.props }, ...tree.inside.map(draw));
  };
  return React.createElement(React.Fragment, {}, ...trees.map(draw));
}
