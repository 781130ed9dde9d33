// Shows the trace of the figure that the address names. All text goes in as text, never as markup.

/**
 * @typedef {object} Trace
 * @property {string} id
 * @property {string} name
 * @property {string} shown
 * @property {string} label
 * @property {[string, string][]} facts
 * @property {number[]} precedents
 * @property {number[]} dependents
 */

(() => {
  const panel = document.getElementById("panel");
  if (!panel) return;
  /** @type {Trace[]} */
  const traces = JSON.parse(document.getElementById("traces")?.textContent ?? "[]");
  const byId = new Map(traces.map((trace) => [trace.id, trace]));

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {(Node | string)[]} children
   */
  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  };

  /**
   * Lights the related figures up, and lists them as links.
   * @param {string} heading
   * @param {string} role
   * @param {number[]} positions
   */
  const related = (heading, role, positions) => {
    const list = element("ul");
    list.className = role;
    for (const trace of positions.map((position) => traces[position])) {
      document.getElementById(trace.id)?.classList.add(role);
      const link = element("a", element("b", trace.shown), " ", trace.name, element("small", trace.label));
      link.href = `#${trace.id}`;
      list.append(element("li", link));
    }
    return positions.length ? [element("h3", heading), list] : [];
  };

  /** @param {string} hash */
  const go = (hash) => {
    if (hash !== location.hash) history.pushState(null, "", hash || location.href.split("#")[0]);
    show();
  };

  const show = () => {
    for (const lit of document.querySelectorAll("main .selected, main .precedent, main .dependent")) {
      lit.classList.remove("selected", "precedent", "dependent");
    }
    const trace = byId.get(location.hash.slice(1));
    panel.hidden = !trace;
    document.body.classList.toggle("tracing", Boolean(trace));
    if (!trace) return;
    const close = element("button", "Close");
    close.addEventListener("click", () => go(""));
    panel.replaceChildren(
      close,
      element("h2", `${trace.name} = ${trace.shown}`),
      element("p", trace.label),
      element("dl", ...trace.facts.flatMap(([heading, text]) => [element("dt", heading), element("dd", text)])),
      ...related("Computed from", "precedent", trace.precedents),
      ...related("Feeds", "dependent", trace.dependents),
    );
    panel.scrollTop = 0;
    const figure = document.getElementById(trace.id);
    figure?.closest("details")?.setAttribute("open", "");
    figure?.classList.add("selected");
    figure?.focus({ preventScroll: true });
    figure?.scrollIntoView({ block: "nearest", inline: "nearest" });
  };

  document.addEventListener("click", (event) => {
    const hash = event.target instanceof Element ? event.target.closest("a")?.hash : undefined;
    if (!hash || !byId.has(hash.slice(1)) || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(hash);
  });
  document.addEventListener("keydown", (event) => {
    if (panel.hidden) return;
    if (event.key === "Escape") go("");
    // The panel is far down the page's order, so Enter on the selected figure goes straight to it.
    if (event.key === "Enter" && document.activeElement?.classList.contains("selected")) {
      event.preventDefault();
      /** @type {HTMLElement | null} */ (panel.querySelector("a") ?? panel.querySelector("button"))?.focus();
    }
  });
  addEventListener("hashchange", show);
  document.querySelector(".hint")?.removeAttribute("hidden");
  show();
})();
