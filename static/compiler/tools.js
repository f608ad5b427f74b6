// Runs the compiler, the assembler and the linker, which are WASI programs, on files that exist only in memory.
import { ConsoleStdout, Directory, File, OpenFile, PreopenDirectory, WASI } from "@bjorn3/browser_wasi_shim";

/**
 * @typedef {object} Step
 * @property {string[][]} commands Each is a tool's name and its arguments.
 * @property {string} output
 * @property {string[]} [reads] If given, the output is kept for as long as these files stay the same.
 *
 * @typedef {{ files: Record<string, string>, steps: Step[] }} Job The last step's output is the result.
 * @typedef {{ status: "built" | "failed" | "too-large", log: string, output?: Uint8Array }} Result
 * @typedef {Record<string, Uint8Array>} Packed Each tool by its name, and `libraries`, a tar file. All are gzipped.
 * @typedef {Map<string, import("@bjorn3/browser_wasi_shim").Inode>} Entries
 */

const LONGEST_FILE = 8 << 20;
const LONGEST_LOG = 256 << 10;
const MOST_KEPT = 64;
const TAR_BLOCK = 512;

class TooLarge extends Error {}

/** A server may have taken the compression off already. @param {Uint8Array} bytes @returns {Promise<ArrayBuffer>} */
function unpacked(bytes) {
  const stream = new Blob([/** @type {BlobPart} */ (bytes)]).stream();
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return new Response(isGzip ? stream.pipeThrough(new DecompressionStream("gzip")) : stream).arrayBuffer();
}

/** @param {Entries} root @param {string} path @param {File} file */
function put(root, path, file) {
  const folders = path.split("/");
  const name = /** @type {string} */ (folders.pop());
  for (const folder of folders) {
    if (!(root.get(folder) instanceof Directory)) root.set(folder, new Directory([]));
    root = /** @type {Directory} */ (root.get(folder)).contents;
  }
  root.set(name, file);
}

/** @param {Uint8Array} tar @returns {[string, File][]} */
function filesOfTar(tar) {
  /** @param {number} start @param {number} length */
  const field = (start, length) => new TextDecoder().decode(tar.subarray(start, start + length)).split("\0")[0];
  /** @type {[string, File][]} */
  const files = [];
  for (let at = 0; tar[at];) {
    const [size, start] = [parseInt(field(at + 124, 12), 8), at + TAR_BLOCK];
    if (field(at + 156, 1) === "0")
      files.push([field(at, 100), new File(tar.slice(start, start + size), { readonly: true })]);
    at = start + Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  return files;
}

/** A folder finds `..` through a link that only its parent's constructor sets. @param {Entries} entries @returns {Entries} */
function linked(entries) {
  for (const [name, entry] of entries)
    if (entry instanceof Directory) entries.set(name, new Directory(linked(entry.contents)));
  return entries;
}

export class Tools {
  /** @param {Map<string, WebAssembly.Module>} programs @param {[string, File][]} libraries */
  constructor(programs, libraries) {
    this.programs = programs;
    this.libraries = libraries;
    /** @type {Map<string, Uint8Array>} */
    this.kept = new Map();
  }

  /** @param {Packed} packed @returns {Promise<Tools>} */
  static async load({ libraries, ...programs }) {
    /** @param {[string, Uint8Array]} entry @returns {Promise<[string, WebAssembly.Module]>} */
    const compiled = async ([name, bytes]) => [name, await WebAssembly.compile(await unpacked(bytes))];
    const [tar, ...modules] = await Promise.all([unpacked(libraries), ...Object.entries(programs).map(compiled)]);
    return new Tools(new Map(modules), filesOfTar(new Uint8Array(tar)));
  }

  /** @param {Job} job @returns {Promise<Result>} */
  async build({ files, steps }) {
    /** @type {Entries} */
    const root = new Map();
    for (const [path, file] of this.libraries) put(root, path, file);
    for (const [path, text] of Object.entries(files)) put(root, path, new File(new TextEncoder().encode(text)));
    linked(root);
    let [log, output] = ["", new Uint8Array()];
    /** @param {string} text */
    const say = (text) => void (log.length < LONGEST_LOG && (log += text));
    try {
      for (const step of steps) {
        const key = step.reads && JSON.stringify([step.commands, step.reads.map((path) => [path, files[path]])]);
        const kept = key && this.kept.get(key);
        if (kept) root.set(step.output, new File(kept));
        for (const command of kept ? [] : step.commands)
          if (!(await this.run(command, root, say))) return { status: "failed", log };
        output = /** @type {File} */ (root.get(step.output)).data.slice();
        if (this.kept.size === MOST_KEPT) this.kept.clear();
        if (key) this.kept.set(key, output);
      }
      return { status: "built", log, output };
    } catch {
      // Besides a file that outgrows its limit, this is a tool that has run out of memory or of stack.
      return { status: "too-large", log };
    }
  }

  /**
   * @param {string[]} command @param {Entries} root @param {(text: string) => void} say
   * @returns {Promise<boolean>} whether it succeeded
   */
  async run(command, root, say) {
    const decoder = new TextDecoder();
    let isOutOfMemory = false;
    const log = new ConsoleStdout((bytes) => {
      const text = decoder.decode(bytes, { stream: true });
      isOutOfMemory ||= /memory exhausted|out of memory/.test(text);
      say(text);
    });
    const streams = [new OpenFile(new File([])), log, log, new PreopenDirectory(".", root)];
    const wasi = new WASI(command, [], streams, { debug: false });
    const write = wasi.wasiImport.fd_write;
    /** @param {number} descriptor @param {...number} rest */
    const limitedWrite = (descriptor, ...rest) => {
      const stream = wasi.fds[descriptor];
      if (stream instanceof OpenFile && stream.file_pos > LONGEST_FILE) throw new TooLarge();
      return write(descriptor, ...rest);
    };
    const program = /** @type {WebAssembly.Module} */ (this.programs.get(command[0]));
    const imports = { wasi_snapshot_preview1: { ...wasi.wasiImport, fd_write: limitedWrite } };
    const instance = await WebAssembly.instantiate(program, imports);
    const status = wasi.start(/** @type {Parameters<WASI["start"]>[0]} */ (/** @type {unknown} */ (instance)));
    if (status !== 0 && isOutOfMemory) throw new TooLarge();
    return status === 0;
  }
}
