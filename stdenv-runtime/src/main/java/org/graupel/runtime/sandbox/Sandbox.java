package org.graupel.runtime.sandbox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.goal.BuildDirectory;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.Bytes;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;

/**
 * The script that starts a builder under bubblewrap, laid out as Nix's sandbox is. In the strings
 * here, each character stands for one byte.
 */
public final class Sandbox {
  public static final String BUILD_TOP = "/build";

  /** The builder is process 1, so nothing that it starts can outlive it. */
  private static final List<String> ISOLATION =
      List.of(
          "--unshare-user",
          "--uid",
          "1000",
          "--gid",
          "100",
          "--cap-drop",
          "ALL",
          "--unshare-pid",
          "--as-pid-1",
          "--unshare-ipc",
          "--unshare-uts",
          "--hostname",
          "localhost",
          "--die-with-parent",
          "--new-session");

  /**
   * Bubblewrap accepts at most 9000 arguments. Further inputs are mounted by outer, nested runs of
   * bubblewrap.
   */
  private static final int INPUTS_PER_RUN = 2000;

  /**
   * The variables that the launching shell exports. They are unset by name, since bubblewrap has
   * {@code --clearenv} only from 0.5 on.
   */
  private static final List<String> LAUNCHER_VARIABLES =
      List.of("PATH", "PWD", "OLDPWD", "SHLVL", "_");

  private static final String PASSWD =
      """
      root:x:0:0:Nix build user:/build:/noshell
      nixbld:x:1000:100:Nix build user:/build:/noshell
      nobody:x:65534:65534:Nobody:/:/noshell
      """;
  private static final String GROUP = "root:x:0:\nnixbld:!:100:\nnogroup:x:65534:\n";
  private static final String HOSTS = "127.0.0.1 localhost\n::1 localhost\n";
  private static final String NSSWITCH = "hosts: files dns\nservices: files\n";

  private record Input(Path files, String name) {}

  private final String bubblewrap;
  private final boolean filterSyscalls;
  private final Path outputFolder;
  private final Path folder;
  private final String storeDirectory;
  private final List<Input> inputs = new ArrayList<>();
  private final Map<Path, Path> hostPaths = new LinkedHashMap<>();

  /** A sandbox in a folder that {@link BuildDirectory#prepareBuild} has set up. */
  public Sandbox(BuildSettings settings, Path folder, StoreDirectory directory) throws IOException {
    this.bubblewrap =
        raw(
            Bytes.utf8(
                ExecutableFinder.find(settings.bubblewrap, null).orElse(settings.bubblewrap)));
    this.filterSyscalls = settings.filterSyscalls;
    this.folder = folder;
    this.outputFolder = folder.resolve(BuildDirectory.OUTPUTS);
    this.storeDirectory = raw(Bytes.utf8(directory.path()));
    Files.createDirectory(folder.resolve("tmp"));
  }

  public void addInput(Path files, String name) throws IOException {
    if (Files.isSymbolicLink(files)) {
      PathCodec.createLink(outputFolder.resolve(name), PathCodec.readLink(files));
    } else {
      inputs.add(new Input(files.toAbsolutePath(), name));
    }
  }

  public void addHostPath(Path source, Path target) {
    hostPaths.put(target, source);
  }

  void addProgram(byte[] contents, Path target) throws IOException {
    Path file = Files.write(folder.resolve("program-" + hostPaths.size()), contents);
    FileTrees.seal(file, true);
    addHostPath(file, target);
  }

  /** Whether the builder has run. If not, the log's last line says why. */
  public boolean started() throws IOException {
    Path status = folder.resolve("status");
    return Files.exists(status) && Files.readString(status).contains("\"exit-code\"");
  }

  public String script(List<Bytes> command, Map<Bytes, Bytes> variables, boolean network)
      throws IOException {
    List<String> options = new ArrayList<>(ISOLATION);
    if (!network) {
      options.add("--unshare-net");
    }
    Collections.addAll(options, "--json-status-fd", "4", "--proc", "/proc", "--dev", "/dev");
    Collections.addAll(options, "--bind", raw(folder.resolve("tmp")), "/tmp");
    Collections.addAll(options, "--file", "5", "/etc/passwd", "--file", "6", "/etc/group");
    Collections.addAll(options, "--file", "7", network ? "/etc/nsswitch.conf" : "/etc/hosts");
    options.addAll(hostMounts(false));
    Collections.addAll(
        options,
        "--bind",
        raw(folder.resolve(BuildDirectory.BUILD)),
        BUILD_TOP,
        "--chdir",
        BUILD_TOP);
    Collections.addAll(options, "--bind", raw(outputFolder), storeDirectory);
    options.addAll(inputMounts(0, storeDirectory));
    options.addAll(hostMounts(true));
    Collections.addAll(options, "--remount-ro", "/");
    LAUNCHER_VARIABLES.forEach(name -> Collections.addAll(options, "--unsetenv", name));
    for (Map.Entry<Bytes, Bytes> variable : variables.entrySet()) {
      // A variable's name may contain '=', but setenv refuses that, so split at the first one.
      String[] parts = (raw(variable.getKey()) + "=" + raw(variable.getValue())).split("=", 2);
      if (!parts[0].isEmpty()) {
        Collections.addAll(options, "--setenv", parts[0], parts[1]);
      }
    }
    String filter = "";
    if (filterSyscalls) {
      Collections.addAll(options, "--seccomp", "8");
      filter =
          " 8<"
              + ShellQuoting.quote(
                  raw(Files.write(folder.resolve("filter"), SyscallFilter.program())));
    }
    String redirections =
        " 4>%s 5<<END 6<<END 7<<END\n%sEND\n%sEND\n%sEND\n"
            .formatted(
                ShellQuoting.quote(raw(folder.resolve("status"))),
                PASSWD,
                GROUP,
                network ? NSSWITCH : HOSTS);
    String script =
        script(0, options, command.stream().map(Sandbox::raw).toList(), filter + redirections);
    for (int run = 1; run * INPUTS_PER_RUN < inputs.size(); run++) {
      List<String> outer =
          new ArrayList<>(
              List.of(
                  "--unshare-user", "--uid", "1000", "--die-with-parent", "--dev-bind", "/", "/"));
      outer.addAll(inputMounts(run, raw(outputFolder.toRealPath())));
      Path inner = Files.writeString(folder.resolve("start-" + run), script, ISO_8859_1);
      script = script(run, outer, List.of("/bin/sh", raw(inner)), "\n");
    }
    return script;
  }

  private String script(int run, List<String> options, List<String> command, String ending)
      throws IOException {
    if (options.stream().anyMatch(word -> word.contains("\0"))) {
      throw new StoreException("the sandbox's paths cannot hold null bytes");
    }
    Path file =
        Files.writeString(
            folder.resolve("options-" + run), String.join("\0", options) + "\0", ISO_8859_1);
    return "exec %s --args 3 -- %s </dev/null 3<%s%s"
        .formatted(
            ShellQuoting.quote(bubblewrap),
            command.stream().map(ShellQuoting::quote).collect(Collectors.joining(" ")),
            ShellQuoting.quote(raw(file)),
            ending);
  }

  /**
   * The mount arguments for the host paths inside the store directory, or for those outside it. The
   * former must come after the store's own mount, which would hide them.
   */
  private List<String> hostMounts(boolean insideStore) throws IOException {
    List<String> options = new ArrayList<>();
    for (Map.Entry<Path, Path> path : hostPaths.entrySet()) {
      if (raw(path.getKey()).startsWith(storeDirectory + "/") == insideStore) {
        options.addAll(mount(path.getValue(), path.getKey()));
      }
    }
    return options;
  }

  private List<String> inputMounts(int run, String store) {
    List<String> options = new ArrayList<>();
    for (Input input :
        inputs.subList(run * INPUTS_PER_RUN, Math.min(inputs.size(), (run + 1) * INPUTS_PER_RUN))) {
      Collections.addAll(options, "--ro-bind", raw(input.files), store + "/" + input.name);
    }
    return options;
  }

  private static List<String> mount(Path source, Path target) throws IOException {
    BasicFileAttributes file = FileTrees.stat(source);
    if (file.isSymbolicLink()) {
      return List.of("--symlink", raw(PathCodec.readLink(source)), raw(target));
    }
    return List.of(file.isOther() ? "--dev-bind" : "--ro-bind", raw(source), raw(target));
  }

  private static String raw(Path path) {
    return raw(PathCodec.toBytes(path));
  }

  /** A string with one character for each byte. */
  public static String raw(Bytes bytes) {
    return new String(bytes.unsafeArray(), ISO_8859_1);
  }

  /** Runs a start script on the host. */
  public static ProcessBuilder launcher(Path script) {
    ProcessBuilder launcher =
        new ProcessBuilder("/bin/sh", script.toString()).redirectErrorStream(true);
    // The host's variables, such as ENV or LD_PRELOAD, must not steer the launcher.
    launcher.environment().keySet().retainAll(Set.of("PATH"));
    return launcher;
  }
}
