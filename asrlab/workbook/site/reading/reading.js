// Starts the reading aids. A page has all its prose by now, but its maths and outputs come later.

import { html } from "../../ui/panel/dom.js";
import { contents } from "./contents.js";
import { lectureButton } from "./lecture.js";
import { followLinks } from "./links.js";
import { foldOptional } from "./optional.js";
import { settled } from "./settling.js";
import { shelf } from "./shelf.js";
import { markTerms } from "./terms.js";

addEventListener("asrlab-shelf", ({ detail }) => (detail.shelf = shelf));
foldOptional();
const bar = html("nav", { class: "reading-bar", "aria-label": "This chapter" });
bar.append(...contents(bar), lectureButton());
document.querySelector(".site-bar").after(bar);
const addPlaces = followLinks();
const later = settled();
if (!location.hash) await later; // A link may lead to a term.
addPlaces(markTerms(JSON.parse(document.getElementById("glossary").text)));
