// The menu and the search of the manual. The index is loaded as a script, so that search works on a page opened from a disk.
"use strict";

const root = document.documentElement.dataset.root;
const menu = document.getElementById("site-menu");
const menuButton = document.getElementById("site-menu-button");
const box = document.getElementById("site-search");
const results = document.getElementById("site-results");
const MOST_NAMES = 4;
const MOST_SECTIONS = 25;
let indexPromise = null;

// The manual is small enough to read through at each key, which needs no time to prepare and finds any part of a name.
function loadIndex() {
    return new Promise((onload, onerror) => {
        document.head.append(Object.assign(document.createElement("script"), {src: root + "search.js", onload, onerror}));
    });
}

// The public names that contain the phrase, shortest first. A plain word leaves more room for the manual.
function findNames(phrase) {
    const part = phrase.replace(/ /g, "_");
    return Object.keys(searchData.names)
        .filter(name => name.toLowerCase().includes(part))
        .sort((a, b) => a.length - b.length)
        .slice(0, part.includes("_") ? MOST_NAMES : 2)
        .map(name => ({location: `${searchData.names[name]}#${name}`, title: name, page: "Reference", text: ""}));
}

// So that "barriers" finds "barrier", and "aliasing" finds "aliased".
function withoutEnding(word) {
    return word.replace(/^([a-z]{4,}?)(ing|ed|es|s)$/, "$1");
}

// Matches where a word or a part of a name begins, so that "nan" finds FIND_NAN and not "luminance".
function patternOf(text) {
    return new RegExp("(?<![a-z])" + text.replace(/[^\w ]/g, "\\$&"), "gi");
}

// Is 0 unless the section has every word. A title counts most, then the whole phrase, then how often a word is used.
function score({title, page, text, location}, phrase, words) {
    const has = (field, pattern) => field.search(pattern) >= 0;
    let total = 8 * has(title, phrase) + 3 * has(text, phrase);
    for (const word of words) {
        const points = 6 * has(title, word) + 2 * has(page, word) + Math.log2(text.split(word).length);
        if (!points) {
            return 0;
        }
        total += points;
    }
    return location.startsWith("reference/") ? total / 3 : total;
}

function findSections(phrase, words) {
    return searchData.sections
        .map(section => ({section, points: score(section, phrase, words)}))
        .filter(hit => hit.points)
        .sort((a, b) => b.points - a.points)
        .slice(0, MOST_SECTIONS)
        .map(hit => hit.section);
}

function element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
}

function showSection(section, sought) {
    const text = section.text;
    const place = sought.map(pattern => text.search(pattern)).find(at => at >= 0) ?? 0;
    const start = place < 60 ? 0 : text.lastIndexOf(" ", place - 60) + 1;
    const excerpt = (start ? "… " : "") + text.slice(start, start + 190) + (text.length > start + 190 ? " …" : "");
    const page = section.page === section.title ? "" : `${section.page} › `;
    const link = element("a", page, element("b", section.title), element("small", excerpt));
    link.href = root + section.location;
    return link;
}

async function search() {
    await (indexPromise ??= loadIndex());
    const phrase = box.value.toLowerCase().replace(/[\s()]+/g, " ").trim();
    results.hidden = !phrase;
    if (!phrase) {
        return;
    }
    const words = phrase.split(" ").map(withoutEnding).map(patternOf);
    const whole = patternOf(phrase);
    const found = new Map([...findNames(phrase), ...findSections(whole, words)].map(section => [section.location, section]));
    const links = [...found.values()].map(section => showSection(section, [whole, ...words]));
    results.replaceChildren(...(links.length ? links : [element("p", "Nothing was found.")]));
    results.scrollTop = 0;
}

function onKey(event) {
    const stops = [box, ...results.querySelectorAll("a")];
    const at = stops.indexOf(document.activeElement);
    if (event.key === "/" && at !== 0) {
        box.focus();
    } else if (event.key === "Escape") {
        results.hidden = true;
    } else if (event.key === "Enter" && at === 0) {
        stops[1]?.click();
    } else if (event.key === "ArrowDown" && at >= 0) {
        stops[at + 1]?.focus();
    } else if (event.key === "ArrowUp" && at > 0) {
        stops[at - 1].focus();
    } else {
        return;
    }
    event.preventDefault();
}

box.addEventListener("input", search);
box.addEventListener("focus", search);
document.addEventListener("keydown", onKey);
document.addEventListener("click", event => {
    results.hidden ||= event.target !== box;
});
menuButton.addEventListener("click", () => menuButton.setAttribute("aria-expanded", menu.classList.toggle("open")));
menu.scrollTop = (menu.querySelector("[aria-current]")?.offsetTop ?? 0) - menu.clientHeight / 2;
