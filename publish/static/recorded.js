// The host of explorer.js in the book and the decks, where the frames were drawn beforehand.
// A page opened from a file may not import another, so the module comes as text in EXPLORER_MODULE.
"use strict";

function recordedHost({ outline, base, sweeps, shared }, folder, prefix) {
  const controls = Object.fromEntries(outline.controls.map((control) => [control.name, control]));
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const least = (items, cost) => items.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const images = new Map();
  let present, timer;

  function load(file) {
    const image = images.get(file) ?? Object.assign(new Image(), { src: folder + file });
    images.delete(file);
    images.set(file, image);
    if (images.size > 60) images.delete(images.keys().next().value);
    return image;
  }

  for (const sweep of sweeps) {
    sweep.frames = sweep.frames.map(({ at, caption, handles, follows, details, patches }) => {
      const code = (name, i) => [name, at[i] === shared[follows][name] ? -1 : at[i]];
      const files = [[base, 0, 0], ...sweep.patches, ...patches];
      const picture = ([file, x, y], image = load(file)) =>
        image.decode().then(() => ({ image, x, y }));
      return {
        ...{ sweep, files, caption, follows: shared[follows], details: shared[details] },
        state: { ...sweep.anchor, ...Object.fromEntries(sweep.moves.map(code)) },
        handles: handles.map((index) => shared[index]),
        pictures: () => Promise.all(files.map((file) => picture(file))),
      };
    });
  }

  // How far a frame is from a state, in some of the controls. A wrong list counts most.
  function distance(frame, state, names) {
    return names.reduce((sum, name) => {
      const { kind, texts } = controls[name];
      if (kind !== "slider" && kind !== "steps") {
        return sum + (same(frame.state[name], state[name]) ? 0 : kind === "choice" ? 10 : 0.3);
      }
      const last = frame.follows[name] ?? texts.length - 1;
      const position = (code) => (code < 0 ? last : Math.min(code, last));
      return sum + Math.abs(position(frame.state[name]) - position(state[name])) / (last || 1);
    }, 0);
  }

  // Each sweep offers its best frame. Take the one that obeys the reader and disturbs least.
  function closest(state, moved = Object.keys(state)) {
    const others = Object.keys(state).filter((name) => !moved.includes(name));
    const miss = (frame) => 1000 * distance(frame, state, moved) + distance(frame, state, others);
    const offers = sweeps.map((sweep) => least(sweep.frames, miss));
    const fixed = ({ sweep }) => moved.filter((name) => !sweep.moves.includes(name));
    const cost = (frame) =>
      1e6 * distance(frame, state, fixed(frame)) +
      1000 * distance(frame, state, others) +
      miss(frame) / 1000;
    return least(offers, cost);
  }

  function writeAddress() {
    const url = new URL(location);
    for (const [name, code] of Object.entries(present.state)) {
      url.searchParams.delete(prefix + name);
      if (same(code, opening.state[name])) continue;
      url.searchParams.set(prefix + name, controls[name].texts[code] ?? JSON.stringify(code));
    }
    history.replaceState(history.state, "", url);
  }

  function readAddress() {
    const state = { ...opening.state };
    for (const [name, { texts }] of Object.entries(controls)) {
      const text = new URL(location).searchParams.get(prefix + name);
      try {
        const code = texts.length ? texts.indexOf(text) : JSON.parse(text);
        if (text !== null && (texts.length ? code >= 0 : typeof code === typeof state[name]))
          state[name] = code;
      } catch {} // a mistyped address opens the usual view
    }
    return closest(state);
  }

  function preload() {
    const { frames } = present.sweep;
    const index = frames.indexOf(present);
    frames
      .slice(Math.max(index - 4, 0), index + 5)
      .forEach(({ files }) => files.forEach(([file]) => load(file)));
  }

  const opening = (present = closest(outline.home));
  return {
    opening,
    addressed: readAddress(),
    nearest: (state, moved) => (present = closest(state, moved)).state,
    attend: (names) => names && preload(),
    frame(state) {
      if (state !== present.state) present = closest(state);
      preload();
      clearTimeout(timer);
      timer = setTimeout(writeAddress, 200); // browsers ration these
      return present;
    },
  };
}

window.explorersReady = new Promise((resolve) =>
  addEventListener("DOMContentLoaded", resolve),
).then(async () => {
  const { mount } = await import(
    URL.createObjectURL(new Blob([EXPLORER_MODULE], { type: "text/javascript" }))
  );
  const seen = {};
  return [...document.querySelectorAll(".explorer")].map((box) => {
    const recording = JSON.parse(box.querySelector("script").textContent);
    const slug = recording.outline.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
    seen[slug] = (seen[slug] ?? 0) + 1;
    const host = recordedHost(
      recording,
      box.dataset.folder,
      `${slug}${seen[slug] > 1 ? seen[slug] : ""}.`,
    );
    const still = box.querySelector("img");
    box.querySelector(".explorer-still").remove();
    const explorer = mount(
      box,
      { ...recording.outline, home: host.opening.state },
      host,
      host.opening,
    );
    // The still picture, which loads when it comes into sight, serves until the first move.
    explorer.canvas.hidden = true;
    explorer.canvas.before(still);
    box.addEventListener("picture", () => (still.remove(), (explorer.canvas.hidden = false)), {
      once: true,
    });
    const captions = recording.sweeps.flatMap((sweep) =>
      sweep.frames.map((frame) => frame.caption),
    );
    box.querySelector(".sdp-caption").dataset.longest = captions.sort(
      (a, b) => b.length - a.length,
    )[0];
    if (host.addressed !== host.opening) {
      explorer.show(host.addressed.state);
      const scroll = () => box.scrollIntoView({ block: "center", behavior: "instant" });
      if (!window.Reveal && !location.hash)
        Promise.resolve(window.MathJax?.startup?.promise).then(scroll);
    }
    return explorer;
  });
});
