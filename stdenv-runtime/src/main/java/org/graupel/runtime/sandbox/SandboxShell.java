package org.graupel.runtime.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/**
 * The {@code /bin/sh} of builds. Nix uses a static BusyBox that accepts much of Bash's syntax, so
 * we use the host's Bash, preferably a static one. A distribution's BusyBox is unsuitable: it runs
 * its built-in {@code sed} or {@code tar} instead of those on a build's {@code PATH}.
 *
 * <p>A dynamically linked Bash is copied, and patched to load its loader and libraries from hidden
 * names in {@code /bin}. Then a build's {@code LD_LIBRARY_PATH} cannot replace them, the build's
 * store cannot hide them, and no other program finds them. Immutable.
 */
public final class SandboxShell {
  public static final Path PATH = Path.of("/bin/sh");

  private static final Pattern LIBRARY = Pattern.compile("(\\S+) => (/.*) \\(0x");
  private static final String SEARCH_PATH = "/usr/bin:/bin";

  // The host files to mount unchanged, keyed by their paths in the sandbox.
  private final Map<Path, Path> originals = new LinkedHashMap<>();
  private final Map<Path, byte[]> copies = new LinkedHashMap<>();

  private SandboxShell() {}

  static SandboxShell ofHost() throws IOException {
    for (String name : List.of("bash-static", "bash", "sh")) {
      Optional<String> program =
          ExecutableFinder.find(name, SEARCH_PATH).or(() -> ExecutableFinder.find(name, null));
      Optional<SandboxShell> shell =
          program.isEmpty() ? Optional.empty() : of(PathCodec.hostPath(program.get()));
      if (shell.isPresent()) {
        return shell.get();
      }
    }
    throw new StoreException(
        "found no shell for the sandbox; install 'bash-static', or put '/bin/sh=PROGRAM' in 'sandbox-paths'");
  }

  /** Empty if the program is a script, or cannot be made independent of the host's folders. */
  public static Optional<SandboxShell> of(Path program) throws IOException {
    ElfFile elf = ElfFile.read(program).orElse(null);
    if (elf == null) {
      return Optional.empty();
    }
    Map<String, Path> files = new LinkedHashMap<>();
    Optional<String> loader = elf.loader();
    if (loader.isPresent()) {
      files.put(loader.get(), Path.of(loader.get()).toRealPath());
      listLibraries(loader.get(), program, files);
    }
    Map<String, String> names = new HashMap<>();
    files
        .keySet()
        .forEach(
            name ->
                names.put(name, "/bin/." + Integer.toString(names.size(), Character.MAX_RADIX)));
    if (names.entrySet().stream()
        .anyMatch(name -> name.getValue().length() > name.getKey().length())) {
      return Optional.empty();
    }
    // libc also names a loader, but uses it only when libc is run as a program.
    Map<String, String> libraries = new HashMap<>(names);
    loader.ifPresent(libraries::remove);
    SandboxShell shell = new SandboxShell();
    shell.add(PATH, program.toRealPath(), Optional.of(elf), names);
    for (Map.Entry<String, Path> file : files.entrySet()) {
      Path source = file.getValue();
      Path target = Path.of(requireNonNull(names.get(file.getKey())));
      shell.add(target, source, ElfFile.read(source), libraries);
    }
    return Optional.of(shell);
  }

  /**
   * The loader recognises itself by name among the needed libraries, so that name is not patched.
   */
  private static void listLibraries(String loader, Path program, Map<String, Path> files)
      throws IOException {
    ProcessBuilder list =
        new ProcessBuilder(loader, "--list", program.toString()).redirectErrorStream(true);
    list.environment().clear();
    Process process = list.start();
    try (InputStream output = process.getInputStream()) {
      Matcher library = LIBRARY.matcher(new String(output.readAllBytes(), UTF_8));
      while (library.find()) {
        Path file = Path.of(library.group(2)).toRealPath();
        if (!file.equals(files.get(loader))) {
          files.put(library.group(1), file);
        }
      }
    } finally {
      process.onExit().join();
    }
  }

  private void add(Path target, Path source, Optional<ElfFile> elf, Map<String, String> names) {
    elf.flatMap(file -> file.renamed(names))
        .ifPresentOrElse(copy -> copies.put(target, copy), () -> originals.put(target, source));
  }

  public void addTo(Sandbox sandbox) throws IOException {
    originals.forEach((target, source) -> sandbox.addHostPath(source, target));
    for (Map.Entry<Path, byte[]> copy : copies.entrySet()) {
      sandbox.addProgram(copy.getValue(), copy.getKey());
    }
  }
}
