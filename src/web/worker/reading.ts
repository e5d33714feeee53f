import { latin1Of } from "#platform";
import { WddxError } from "../../base/errors.js";
import { resolveMaxBytes } from "../../base/limits.js";
import { ignoringHarmless, IMPORTANT_WARNINGS } from "../../base/listeners.js";
import type { WddxPath } from "../../base/path.js";
import { createWarning } from "../../base/warnings.js";
import { SAMPLE_LENGTH } from "../../convert/detect.js";
import { formatOf, load } from "../../convert/load.js";
import { resolveEmbeddedOptions, resolveInputOptions } from "../../convert/options.js";
import type { Finder } from "../../embedded/find/finder.js";
import { PACKETS } from "../../embedded/scan/payloads.js";
import { describePlace } from "../../embedded/scan/place.js";
import { EmbeddedReader } from "../../embedded/find/reader.js";
import { findCandidates } from "../../embedded/detect/sniff.js";
import type { ParsedInput } from "../../formats/format.js";
import type { InputFormat } from "../../formats/table.js";
import type { Choices } from "../protocol.js";
import { asError, MOST_LISTED, type Finding } from "./problems.js";
import type { SourceFile } from "./source-file.js";

/** What is known of a packet in a dump, besides its value. */
export interface PacketFacts {
  /** Its table, column, row and line, as far as the file gives them. */
  readonly place: string;
  readonly comment: string | undefined;
}

/** A value to show: the whole file, or a packet or a cell that was opened. */
export interface Shown extends ParsedInput {
  /** Its path in the file. */
  readonly path: WddxPath;
  /** Whether that path leads into a packet inside a string. */
  readonly isInString: boolean;
  /** If the value is the list of a dump's packets, the facts of each. */
  readonly packets: readonly PacketFacts[];
}

const GLANCE_LENGTH = 1024 * 1024;

/** One attempt to read a file: its value, if there is one, and what was found on the way. */
export class Reading {
  loaded: ParsedInput | undefined;
  /** Absent if the file could not be unpacked, or is a binary file of another program. */
  format: InputFormat | undefined;
  /** The kind of file that the packets of a list were found in, such as "MySQL". */
  syntax: string | undefined;
  readonly packets: PacketFacts[] = [];
  readonly findings: Finding[] = [];
  findingCount = 0;
  /** How many packets a list has, the bad ones included. */
  private packetCount = 0;
  private hasRows = false;

  private constructor(
    private readonly file: SourceFile,
    readonly choices: Choices,
    private readonly onProgress: (done: number) => void,
  ) {}

  /** Reads a file as a whole or, if that fails and there are packets inside it, as the list of those. */
  static async of(
    file: SourceFile,
    choices: Choices,
    onProgress: (done: number) => void = () => undefined,
  ): Promise<Reading> {
    const whole = await new Reading(file, choices, onProgress).run();
    const isChosen = choices.all !== undefined || choices.from !== undefined;
    if (whole.format === undefined || isChosen) return whole;
    // The commas of SQL can make a dump pass for CSV.
    const isDump = whole.format === "csv" && whole.isSqlWithPackets;
    if (whole.loaded !== undefined && !isDump) return whole;
    const list = await new Reading(file, { ...choices, all: true }, onProgress).run();
    return isDump || list.isBetterThan(whole) ? list : whole;
  }

  /** Whether there seem to be packets in what was read as another format. */
  get hidesPackets(): boolean {
    return (
      this.loaded !== undefined &&
      !this.choices.all &&
      this.format !== "wddx" &&
      this.head.includes("wddxPacket")
    );
  }

  private get isSqlWithPackets(): boolean {
    const { head } = this;
    const start = { text: head.slice(0, SAMPLE_LENGTH), isWhole: head.length < SAMPLE_LENGTH };
    const { syntaxes } = findCandidates(
      { ...start, fileName: this.file.name, chosen: undefined },
      PACKETS,
    );
    return syntaxes[0]?.shape === "sql" && head.includes("wddxPacket");
  }

  private get head(): string {
    return latin1Of(this.file.bytes.subarray(0, GLANCE_LENGTH)).replaceAll("\0", "");
  }

  /** Whether this list tells the user more than the error from reading the file as a whole. */
  private isBetterThan(whole: Reading): boolean {
    const { head } = this;
    const startsAsMarkup = whole.format === "wddx" && /^[^\w<]*</.test(head);
    if (this.loaded === undefined) {
      // Such an error asks for the kind of file, which only matters if it is a dump with packets.
      const [error] = this.findings;
      const asksForKind = error instanceof WddxError && error.code === "INVALID_ARGUMENT";
      return (
        asksForKind && !startsAsMarkup && (whole.format === "wddx" || head.includes("wddxPacket"))
      );
    }
    if (this.hasRows || whole.format !== "wddx") return true;
    // A single packet is better read as a whole, because then it can be recovered and edited.
    return this.packets.length > 0 && (this.packetCount > 1 || !head.includes("<wddxPacket"));
  }

  private async run(): Promise<this> {
    const { file, onProgress } = this;
    const onWarning = ignoringHarmless((warning) => {
      if (IMPORTANT_WARNINGS.has(warning.code)) this.warn(warning);
    });
    const options = { ...this.choices, fileName: file.name, onWarning };
    try {
      await file.unpack(resolveMaxBytes(options.maxBytes), onProgress);
      if (options.all) {
        this.format = options.from ?? "wddx";
        const reader = new EmbeddedReader(resolveEmbeddedOptions({ ...options, skipBad: true }));
        this.loaded = await this.readList(reader);
      } else {
        const settings = resolveInputOptions(options);
        this.format = formatOf(file.bytes, settings);
        this.loaded = await load(file.bytes, { ...settings, from: this.format });
      }
    } catch (thrown) {
      this.findings.unshift(asError(thrown));
      this.findingCount++;
    }
    return this;
  }

  private warn(warning: Finding): void {
    if (this.findingCount++ < MOST_LISTED) this.findings.push(warning);
  }

  private async readList(reader: EmbeddedReader): Promise<ParsedInput> {
    const values: unknown[] = [];
    const batches = reader.batches(this.file.chunks(this.onProgress), {
      onOutcome: (_, { place }) => {
        this.packetCount++;
        this.hasRows ||= place?.row !== undefined;
      },
    });
    for await (const batch of batches) {
      for (const { parsed, place, line } of batch) {
        const parts = [describePlace(place), `line ${line}`];
        values.push(parsed.value ?? null);
        this.packets.push({ place: parts.filter(Boolean).join(", "), comment: parsed.comment });
      }
    }
    reader.conclude();
    const { title, alternative } = (reader.finder as Finder).candidates;
    this.syntax = title;
    if (alternative !== undefined) this.warn(createWarning("SKIPPED", alternative, { path: [] }));
    return { value: values, mayShare: this.format !== "wddx" };
  }
}
