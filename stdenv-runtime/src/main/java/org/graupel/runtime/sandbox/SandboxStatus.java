package org.graupel.runtime.sandbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.store.Bytes;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;

/**
 * Whether builds can run on this machine.
 *
 * @param detail bubblewrap's version, or else the cause and the remedy
 */
public record SandboxStatus(boolean available, String detail) {
  public static final String NEEDS_LINUX =
      "the sandbox needs Linux; use a Linux machine or container to build";

  public static final int NOT_FOUND = 127;

  /** Finds out by running the shell of builds in the sandbox of a build. */
  public static SandboxStatus probe(BuildSettings settings) throws InterruptedException {
    if (!isLinux()) {
      return new SandboxStatus(false, NEEDS_LINUX);
    }
    try {
      Path folder = Files.createTempDirectory("graupel-probe-");
      try {
        return probe(settings, folder);
      } finally {
        FileTrees.delete(folder);
      }
    } catch (IOException e) {
      return new SandboxStatus(
          false, String.valueOf(StoreException.of("trying the sandbox", e).getMessage()));
    } catch (StoreException e) {
      return new SandboxStatus(false, String.valueOf(e.getMessage()));
    }
  }

  private static SandboxStatus probe(BuildSettings settings, Path folder)
      throws IOException, InterruptedException {
    BuildDirectory.prepareBuild(folder);
    Sandbox sandbox = new Sandbox(settings, folder, StoreDirectory.DEFAULT);
    SandboxShell.ofHost().addTo(sandbox);
    List<Bytes> command =
        Stream.of(SandboxShell.PATH.toString(), "-c", ":").map(Bytes::utf8).toList();
    String script = sandbox.script(command, Map.of(Bytes.utf8("PATH"), Bytes.utf8("/bin")), false);
    SandboxStatus status =
        run(Sandbox.launcher(Files.writeString(folder.resolve("start"), script, ISO_8859_1)));
    return status.available ? run(new ProcessBuilder(settings.bubblewrap, "--version")) : status;
  }

  private static SandboxStatus run(ProcessBuilder command)
      throws IOException, InterruptedException {
    Process process = command.redirectErrorStream(true).start();
    try (InputStream output = process.getInputStream()) {
      String said = new String(output.readAllBytes(), UTF_8).strip();
      int exitCode = process.waitFor();
      return new SandboxStatus(exitCode == 0, exitCode == 0 ? said : explain(exitCode, said));
    }
  }

  public static boolean isLinux() {
    return System.getProperty("os.name").equals("Linux");
  }

  /** The cause and the remedy, given how bubblewrap failed to start a program. */
  public static String explain(int exitCode, String said) {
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
