package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Whether builds can run on this machine.
 *
 * @param detail bubblewrap's version, or else the cause and the remedy
 */
public record SandboxStatus(boolean available, String detail) {
  static final String NEEDS_LINUX =
      "the sandbox needs Linux; use a Linux machine or container to build";

  static final int NOT_FOUND = 127;

  /** Finds out by running bubblewrap in a sandbox with the namespaces of a build. */
  public static SandboxStatus probe(BuildSettings settings) throws InterruptedException {
    if (!isLinux()) {
      return new SandboxStatus(false, NEEDS_LINUX);
    }
    List<String> command = new ArrayList<>(List.of(settings.bubblewrap));
    command.addAll(Sandbox.ISOLATION);
    Collections.addAll(command, "--unshare-net", "--ro-bind", "/", "/", "--proc", "/proc");
    Collections.addAll(command, "--dev", "/dev", "--", settings.bubblewrap, "--version");
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      try (InputStream output = process.getInputStream()) {
        String said = new String(output.readAllBytes(), UTF_8).strip();
        int exitCode = process.waitFor();
        return new SandboxStatus(exitCode == 0, exitCode == 0 ? said : explain(exitCode, said));
      }
    } catch (IOException e) {
      return new SandboxStatus(false, explain(NOT_FOUND, ""));
    }
  }

  static boolean isLinux() {
    return System.getProperty("os.name").equals("Linux");
  }

  /** The cause and the remedy, given how bubblewrap failed to start a program. */
  static String explain(int exitCode, String said) {
    if (exitCode == NOT_FOUND) {
      return "the sandbox needs the program 'bwrap', which was not found; install the package"
          + " 'bubblewrap', for example with 'sudo apt-get install bubblewrap'";
    }
    String cause = "bubblewrap could not set up the sandbox (" + said + ")";
    if (!said.matches("(?s).*(namespace|not permitted|uid map|[Pp]ermission denied|slave).*")) {
      return cause;
    }
    return cause
        + "; it needs user namespaces: set the sysctl 'user.max_user_namespaces' above 0,"
        + " 'kernel.unprivileged_userns_clone' to 1 and"
        + " 'kernel.apparmor_restrict_unprivileged_userns' to 0 where they exist, and in a"
        + " container allow them in its seccomp profile and unmask /proc";
  }
}
