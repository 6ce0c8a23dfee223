import { overrule, wishFor } from "../../cleaning/selection.js";
import type { Entry, Group, PageData } from "./data.js";
import { commandLine, type Shell } from "./shells.js";

export type Wish = "keep" | "remove";

/** What the reader wants kept and removed, as the lists of --keep and --remove. */
export class Choices {
  private readonly wishes = new Map<string, Wish>();

  constructor(private readonly page: Pick<PageData, "settings" | "command" | "groups">) {
    this.reset();
  }

  reset(): void {
    const { method, keep, remove } = this.page.settings;
    this.wishes.clear();
    // With the paper's method, --remove alone means "and keep the rest". Ticks need that spelled out.
    if (method === "paper" && keep.length === 0 && remove.length > 0) this.wishes.set("all", "keep");
    for (const id of keep) this.wishes.set(id, "keep");
    for (const id of remove) this.wishes.set(id, "remove");
  }

  /** For any name that --keep and --remove know. Null leaves it to the method. */
  setWish(id: string, wish: Wish | null): void {
    if (wish) this.wishes.set(id, wish);
    else this.wishes.delete(id);
  }

  /** A name may cover other cards too, as `muscle` covers tension. Those stay as they were. */
  setGroup(group: Group, remove: boolean): void {
    const [name] = group.names;
    const covered = this.page.groups.filter(({ names }) => names.indexOf(name) > 0);
    const states = covered.map((other) => this.willRemoveGroup(other));
    this.nameGroup(group, remove);
    for (const [k, other] of covered.entries()) {
      const state = states[k];
      if (state !== null) this.nameGroup(other, state);
    }
  }

  /** Null as for `willRemove`. */
  willRemoveGroup({ names, removed }: Group): boolean | null {
    const { settings } = this.page;
    const wish = wishFor(names, { ...settings, keep: this.list("keep"), remove: this.list("remove") });
    if (wish) return wish.remove;
    if (names[0] === "all") return true;
    return wishFor(names, settings) ? null : removed;
  }

  /** Names the component only where the method and the groups would decide otherwise. */
  setComponent(entry: Entry, remove: boolean): void {
    this.wishes.delete(entry.component.id);
    if (this.willRemove(entry) !== remove) this.wishes.set(entry.component.id, remove ? "remove" : "keep");
  }

  /** Null where it is left to a verdict that the report does not show, as that run overruled it. */
  willRemove({ window, component }: Entry): boolean | null {
    const { settings } = this.page;
    const unnamed = { remove: false, kind: component.kind, reason: "" };
    const ids = [component.id, window.id, component.pattern].filter((id) => id !== null);
    const wished = overrule(unnamed, ids, { ...settings, keep: this.list("keep"), remove: this.list("remove") });
    if (wished !== unnamed) return wished.remove;
    if (settings.method === "paper") return true;
    return overrule(unnamed, ids, settings) === unnamed ? component.removed : null;
  }

  command(shell?: Shell): string {
    const { command } = this.page;
    const flags = (["keep", "remove"] as const).flatMap((wish) =>
      this.list(wish).length > 0 ? [`--${wish}`, this.list(wish).join(",")] : [],
    );
    const end = command.includes("--") ? command.indexOf("--") : command.length;
    const words = [...command.slice(0, end).filter((word) => word !== "--force"), ...flags, "--force"];
    return commandLine([...words, ...command.slice(end)], shell);
  }

  private nameGroup(group: Group, remove: boolean): void {
    this.wishes.delete(group.names[0]);
    if (this.willRemoveGroup(group) !== remove) this.wishes.set(group.names[0], remove ? "remove" : "keep");
  }

  private list(wish: Wish): string[] {
    // The paper's method removes all that is not kept, and --remove alone would say the opposite.
    if (this.page.settings.method === "paper" && ![...this.wishes.values()].includes("keep")) return [];
    return [...this.wishes.keys()].filter((id) => this.wishes.get(id) === wish);
  }
}
