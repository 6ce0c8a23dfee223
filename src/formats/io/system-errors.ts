import { InputError } from "../../problems/errors.js";
import { explainAbsence } from "./stand-ins.js";

/** What Windows and macOS report for a placeholder of OneDrive, Dropbox or iCloud that they cannot fill. */
const CLOUD_CODES = ["UNKNOWN", "EDEADLK", "ETIMEDOUT"];
const CLOUD_FIX = "If it is kept in a cloud or on a server, connect to that and download it";

const EXPLANATIONS: Record<string, [cause: string, fix: string]> = {
  ENOENT: ["there is no such file or folder", "Check the path"],
  ENOTDIR: ["a part of the path is a file, not a folder", "Check the path"],
  EEXIST: ["a file is in the way", "Check the path"],
  EISDIR: ["it is a folder", "Name a file"],
  ENAMETOOLONG: ["the name is too long", "Use a shorter one"],
  EACCES: ["permission is denied", "Change its permissions, or choose another place"],
  EPERM: ["permission is denied, or another program has it open", "Close it there, or choose another place"],
  EBUSY: ["another program has it open", "Close it there, and try again"],
  EROFS: ["the disk is read-only", "Choose another place"],
  ENOSPC: ["the disk is full", "Free some space, or choose another place"],
  EDQUOT: ["the disk quota is used up", "Free some space, or choose another place"],
  EFBIG: ["the file would be larger than the system allows", "Raise the limit, or choose another place"],
};

/** Words the system's refusal for the user, and leaves any other error as it is. `action` is like "write out.edf". */
export function explained(action: string, error: unknown): unknown {
  const { code, syscall, path } = error as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  const absence = code === "ENOENT" && path ? explainAbsence(path) : undefined;
  const otherFix = CLOUD_CODES.includes(code) ? CLOUD_FIX : "Check the disk and the path";
  const [cause, fix] = absence ?? EXPLANATIONS[code] ?? [`the system reports ${code}`, otherFix];
  return new InputError(`cannot ${action}: ${cause}`, fix);
}

export function attempt<Result>(action: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw explained(action, error);
  }
}
