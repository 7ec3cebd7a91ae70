// Where the server is: by setting, then inside the extension, then on PATH.
import * as path from 'node:path';
import which from 'which';

export interface Places {
  /** The value of `vgram.server.path`. */
  setting: string;
  trusted: boolean;
  workspaceFolder: string | undefined;
  extensionFolder: string;
  home: string;
  /** The value of PATH. */
  searchPath: string;
}

export interface Search {
  program: string | undefined;
  /** A line for each place that was tried, in order. */
  looked: string[];
}

export function findServer(places: Places): Search {
  const looked: string[] = [];
  const attempt = (place: string, found: string | undefined): Search => {
    looked.push(`${place}: ${found === undefined ? 'no such program' : `found ${found}`}`);
    return { program: found, looked };
  };

  const setting = places.setting.trim();
  if (setting !== '' && places.trusted) {
    // A wrong setting ends the search: running some other version in its place would hide the mistake.
    const file = expand(setting, places);
    const isName = path.basename(file) === file;
    return attempt(`the setting vgram.server.path (${file})`, isName ? onPath(file, places) : executable(file));
  }
  looked.push(`the setting vgram.server.path: ${places.trusted ? 'not set' : 'ignored in an untrusted workspace'}`);

  const bundled = path.join(places.extensionFolder, 'server', 'vgram');
  const search = attempt(`the bundled copy (${bundled})`, executable(bundled));
  return search.program === undefined ? attempt(`PATH (${places.searchPath})`, onPath('vgram', places)) : search;
}

function expand(setting: string, { home, workspaceFolder = home }: Places): string {
  const file = setting
    .replace(/^(~(?=[/\\])|\$\{userHome\})/, () => home)
    .replace(/^\$\{workspaceFolder\}/, () => workspaceFolder);
  return path.basename(file) === file ? file : path.resolve(workspaceFolder, file);
}

/** Relative entries are left out, as is the current folder on Windows: they could lie in an untrusted workspace. */
function onPath(name: string, { searchPath }: Places): string | undefined {
  return searchPath
    .split(path.delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => executable(path.join(folder, name)))
    .find((found) => found !== undefined);
}

/** The file if it can be run, with `.exe` added where that is needed. */
function executable(file: string): string | undefined {
  return which.sync(file, { nothrow: true }) ?? undefined;
}
