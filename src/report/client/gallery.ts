import { componentCard } from "../page/cards.js";
import { Choices } from "../page/choices.js";
import { type Entry, entriesByImportance, type PageData } from "../page/data.js";
import type { Shell } from "../page/shells.js";
import { copyOnClick, element, fill, onClick } from "./dom.js";

const CARDS_PER_PAGE = 6;

/** The cards' tick boxes, the components beneath the open card, and the command that the ticks build. */
export class Gallery {
  private readonly entries: Map<string, Entry>;
  private readonly choices: Choices;
  private readonly order = element<HTMLSelectElement>("order");
  /** Only a command that shells spell differently has this menu. */
  private readonly shell = document.querySelector<HTMLSelectElement>("#shell");
  private readonly groupBoxes = [...document.querySelectorAll<HTMLInputElement>(".finding input")];
  private readonly openers = [...document.querySelectorAll(".opener")];
  private openGroup: string | undefined;
  private page = 0;

  constructor(
    private readonly data: PageData,
    private readonly reveal: (entry: Entry) => void,
  ) {
    this.entries = new Map(entriesByImportance(data.windows).map((entry) => [entry.component.id, entry]));
    this.choices = new Choices(data);
  }

  start(): void {
    this.order.addEventListener("change", () => this.showPage(0));
    onClick("previous-page", () => this.showPage(this.page - 1));
    onClick("next-page", () => this.showPage(this.page + 1));
    element("cards").addEventListener("click", ({ target }) => {
      if (target instanceof HTMLInputElement) this.tick(target.value, target.checked);
      const entry = target instanceof HTMLButtonElement && this.entries.get(target.value);
      if (entry) this.reveal(entry);
    });
    for (const box of this.groupBoxes) box.addEventListener("change", () => this.tickGroup(box));
    for (const opener of this.openers) opener.addEventListener("click", () => this.toggle(opener));
    onClick("reset", () => {
      this.choices.reset();
      this.showChoices();
    });
    copyOnClick("copy-command", "command");
    this.shell?.addEventListener("change", () => this.showChoices());
    if (this.shell && navigator.userAgent.includes("Windows")) {
      this.shell.value = "powershell";
      this.showChoices();
    }
    // The paper's method has one card, and its components are what there is to see.
    if (this.data.settings.method === "paper" && this.openers.length > 0) this.toggle(this.openers[0]);
  }

  private toggle(opener: Element): void {
    const card = opener.closest("article");
    const opens = opener.getAttribute("aria-expanded") === "false";
    for (const other of this.openers) other.setAttribute("aria-expanded", String(opens && other === opener));
    this.openGroup = opens ? card?.dataset.group : undefined;
    element("components").hidden = !opens;
    card?.after(element("components"));
    this.showPage(0);
  }

  private membersOf(group: string | undefined): Entry[] {
    return [...this.entries.values()].filter(({ component }) => component.group === group);
  }

  private showPage(page: number): void {
    const entries = this.membersOf(this.openGroup);
    if (this.order.value === "time") entries.sort((a, b) => a.component.start - b.component.start);
    const first = page * CARDS_PER_PAGE;
    const shown = entries.slice(first, first + CARDS_PER_PAGE);
    this.page = page;
    fill(
      "cards",
      shown.map((entry) => componentCard(entry, this.data)),
    );
    fill("page", shown.length > 0 && `${first + 1}–${first + shown.length} of ${entries.length}`);
    element<HTMLButtonElement>("previous-page").disabled = page === 0;
    element<HTMLButtonElement>("next-page").disabled = first + shown.length === entries.length;
    this.showChoices();
  }

  private tickGroup({ name, checked }: HTMLInputElement): void {
    const group = this.data.groups[Number(name)];
    for (const { component } of this.membersOf(group.id)) this.choices.setWish(component.id, null);
    this.choices.setGroup(group, checked);
    this.showChoices();
  }

  private tick(id: string, remove: boolean): void {
    const twins = element<HTMLInputElement>("twins").checked ? (this.entries.get(id)?.component.twins ?? []) : [];
    for (const name of [id, ...twins]) {
      const entry = this.entries.get(name);
      if (entry) this.choices.setComponent(entry, remove);
      // A twin may lie in a window that the page has left out.
      else this.choices.setWish(name, remove ? "remove" : "keep");
    }
    this.showChoices();
  }

  private showChoices(): void {
    const show = (box: HTMLInputElement, remove: boolean | null, removed?: boolean): void => {
      Object.assign(box, { checked: remove === true, indeterminate: remove === null });
      box.closest("article")?.classList.toggle("overruled", remove !== removed);
    };
    for (const box of element("cards").querySelectorAll("input")) {
      const entry = this.entries.get(box.value);
      show(box, entry ? this.choices.willRemove(entry) : null, entry?.component.removed);
    }
    for (const box of this.groupBoxes) {
      const group = this.data.groups[Number(box.name)];
      show(box, this.choices.willRemoveGroup(group), group.removed);
    }
    fill("command", this.choices.command(this.shell?.value as Shell | undefined));
  }
}
