import { DiagnosticError } from "@ub/diagnostics";

const EXPLANATIONS: Readonly<Record<string, readonly [cause: string, fix: string]>> = {
  ENOENT: ["no such file or folder", "check the path"],
  ENOTDIR: ["part of the path is not a folder", "check the path"],
  EEXIST: ["part of the path is not a folder", "check the path"],
  EISDIR: ["it is a folder", "name a file"],
  ELOOP: ["its symbolic links form a loop", "check the path"],
  ENAMETOOLONG: ["the name is too long", "check the path"],
  EACCES: ["permission denied", "change the permissions or use another path"],
  EPERM: ["permission denied", "change the permissions or use another path"],
  EROFS: ["the file system is read-only", "use another path"],
  ENOSPC: ["the disk is full", "free some space or use another disk"],
  EDQUOT: ["the disk quota is used up", "free some space or use another disk"],
  EFBIG: ["the file would pass the size limit", "raise the limit or use another disk"],
  ERR_FS_FILE_TOO_LARGE: ["it is larger than 2 GiB", "check that this is the right file"],
};

/** Explains a failed system call. Any other error is returned as it is. */
export function explainFileError(error: unknown, action: "read" | "write", file?: string): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  const known = EXPLANATIONS[code ?? ""];
  if (code === "EPIPE" || (!known && syscall === undefined)) return error;
  const [cause, fix] = known ?? [message, "check the path and the disk"];
  const problem = {
    ...(file !== undefined && { place: { file } }),
    message: `cannot ${action}: ${cause}`,
    fix,
  };
  return new DiagnosticError([
    action === "read"
      ? { code: "cannot-read", severity: "error", ...problem }
      : { code: "cannot-write", severity: "error", ...problem },
  ]);
}

/** Runs file operations, and explains their failure in terms of the file that the user named. */
export function onFile<T>(action: "read" | "write", file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw explainFileError(error, action, file);
  }
}
