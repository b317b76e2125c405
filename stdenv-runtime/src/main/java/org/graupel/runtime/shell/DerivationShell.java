package org.graupel.runtime.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.graupel.runtime.build.BashDeclarations;
import org.graupel.runtime.build.BuilderInvocation;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.runtime.util.ExecutableFinder;
import org.graupel.runtime.util.Scripts;
import org.graupel.runtime.util.ShellQuoting;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.derivation.DerivationReader;
import org.graupel.store.internal.derivation.OutputChains;
import org.graupel.store.internal.derivation.OutputFinder;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.PathCodec;
import org.jspecify.annotations.Nullable;

/**
 * The environment of a derivation on the host, as {@code nix-shell} or {@code nix develop} makes
 * it. Thread-safe.
 */
public final class DerivationShell implements AutoCloseable {
  /** What a pure shell still inherits, since the user's session would not work without it. */
  private static final String ALWAYS_KEPT =
      "HOME USER LOGNAME PATH TERM TZ PAGER SHLVL DISPLAY WAYLAND_DISPLAY WAYLAND_SOCKET XDG_RUNTIME_DIR"
          + " NIX_BUILD_SHELL NIX_SHELL_PRESERVE_PROMPT http_proxy https_proxy ftp_proxy all_proxy no_proxy"
          + " HTTP_PROXY HTTPS_PROXY FTP_PROXY ALL_PROXY NO_PROXY";

  private final StoreProcessLauncher mount;
  private final Path folder;
  private final Map<String, String> variables;
  private final AtomicInteger scripts = new AtomicInteger();
  private final String bash;

  /** The variables that a builder of the derivation would get. */
  private final Map<String, String> own = new TreeMap<>();

  private final List<StorePath> visible;

  /** The lines that a script starts with. */
  private final StringBuilder preamble = new StringBuilder();

  private volatile boolean detached;

  /**
   * Prepares the shell, which sees those inputs of the derivation that are valid.
   *
   * @param keep the variables that a pure shell inherits besides the usual ones; null if it is not
   *     pure
   * @param bashPackage a valid path with {@code bin/bash}, or null for the host's Bash
   * @param outputs the directory that replaces the output paths, as in {@code nix develop}; null
   *     for {@code nix-shell}
   */
  public DerivationShell(
      Store store,
      BuildSettings settings,
      StorePath path,
      @Nullable Set<String> keep,
      @Nullable StorePath bashPackage,
      @Nullable Path outputs) {
    Derivation derivation = resolved(store, path);
    Map<String, String> inherited = settings.environment;
    String usual =
        bashPackage == null ? "bash" : store.directory().print(bashPackage) + "/bin/bash";
    String chosen = outputs == null ? inherited.getOrDefault("NIX_BUILD_SHELL", usual) : usual;
    bash =
        chosen.contains("/")
            ? chosen
            : ExecutableFinder.find(chosen, inherited.get("PATH"))
                .orElseThrow(
                    () -> new StoreException("cannot find the shell '" + chosen + "' on the PATH"));

    variables = new TreeMap<>(inherited);
    if (keep != null && outputs != null) {
      variables.keySet().retainAll(keep);
    } else if (keep != null) {
      variables
          .keySet()
          .removeIf(
              name -> !keep.contains(name) && !DerivationOptions.words(ALWAYS_KEPT).contains(name));
      // Keeps NixOS's /etc/bashrc from restoring the variables that a pure shell drops.
      variables.put("__ETC_PROFILE_SOURCED", "1");
    }
    own.put("NIX_STORE", store.directory().path());
    own.put("NIX_BUILD_CORES", Integer.toString(settings.cores));

    visible = visiblePaths(store, path, derivation, bashPackage);
    mount = StoreProcessLauncher.of(store, settings, visible, List.of());
    try {
      folder = temporaryFolder(inherited.getOrDefault("TMPDIR", ""));
    } catch (IOException e) {
      mount.close();
      throw StoreException.of("making a temporary folder for the shell", e);
    }
    try {
      Map<String, String> temporary = new TreeMap<>();
      List.of("NIX_BUILD_TOP", "TMPDIR", "TEMPDIR", "TMP", "TEMP")
          .forEach(name -> temporary.put(name, folder.toString()));
      variables.putAll(temporary);
      if (outputs == null) {
        variables.put("IN_NIX_SHELL", keep == null ? "impure" : "pure");
        String declarations = passAttributes(derivation, UnaryOperator.identity(), own);
        variables.putAll(own);
        writePreamble(keep != null, declarations, chosen, inherited.get("TZ"));
      } else {
        passAttributes(
            derivation, DevelopScript.redirection(derivation, store.directory(), outputs), own);
        if (own.containsKey("NIX_ATTRS_SH_FILE")) {
          // A builder gets structured attributes only through their files.
          derivation.env().keySet().forEach(name -> own.remove(name.toText()));
        } else {
          own.put("name", derivation.name() + "-env");
        }
        own.putAll(temporary);
        variables.put("NIX_GCROOT", store.directory().print(root(store, path, visible)));
        String bashFolder =
            bashPackage == null ? "" : store.directory().print(bashPackage) + "/bin";
        preamble.append(DevelopScript.preamble(own, bash, bashFolder, this::write));
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /**
   * Adds a store path that refers to all inputs. Naming it in a variable makes it a runtime root
   * for as long as the shell runs.
   */
  private static StorePath root(Store store, StorePath derivation, List<StorePath> inputs) {
    if (!store.isWritable()) {
      return derivation;
    }
    Set<StorePath> references = new TreeSet<>(inputs);
    String text =
        references.stream().map(store.directory()::print).collect(Collectors.joining("\n"));
    return Stores.addText(store, "shell-inputs", Bytes.utf8(text), references);
  }

  /** The derivation, with the paths of content-addressed inputs in place of their placeholders. */
  private static Derivation resolved(Store store, StorePath path) {
    DerivationReader reader = new DerivationReader(store);
    Derivation derivation = reader.read(path);
    boolean open =
        OutputChains.occurIn(derivation.inputDrvs())
            || derivation.inputDrvs().keySet().stream()
                .anyMatch(input -> reader.read(input).knownOutputs().isEmpty());
    return open ? new OutputFinder(store, reader).resolve(path).orElse(derivation) : derivation;
  }

  private static Path temporaryFolder(String parent) throws IOException {
    return parent.startsWith("/")
        ? Files.createTempDirectory(PathCodec.hostPath(parent), "nix-shell-")
        : Files.createTempDirectory("nix-shell-");
  }

  private static List<StorePath> visiblePaths(
      Store store, StorePath path, Derivation derivation, @Nullable StorePath bashPackage) {
    List<StorePath> paths = new ArrayList<>(derivation.inputSrcs());
    OutputFinder finder = new OutputFinder(store, new DerivationReader(store));
    derivation
        .inputDrvs()
        .forEach((input, names) -> paths.addAll(finder.paths(input, names).values()));
    paths.removeIf(input -> !store.isValid(input));
    if (bashPackage != null) {
      paths.add(bashPackage);
    }
    // With no path to mount, the store would not be mounted at all.
    return paths.isEmpty() ? List.of(path) : paths;
  }

  /** Adds the derivation's variables, and returns the declarations of its structured attributes. */
  private String passAttributes(
      Derivation derivation, UnaryOperator<String> rewrite, Map<String, String> into) {
    DerivationOptions options = DerivationOptions.of(derivation);
    List<String> asFiles = options.strings("passAsFile");
    int files = 0;
    for (Map.Entry<Bytes, Bytes> attribute : derivation.env().entrySet()) {
      String name = attribute.getKey().toText();
      String text = attribute.getValue().toText();
      String rewritten = rewrite.apply(text);
      if (asFiles.contains(name)) {

        into.put(
            name + "Path",
            write(
                ".attr-" + files++,
                rewritten.equals(text) ? attribute.getValue() : Bytes.utf8(rewritten)));
      } else if (!name.equals("__json") && !name.isEmpty() && !name.contains("=")) {
        into.put(name, rewritten);
      }
    }
    StructuredAttrs.Members structured = options.structured();
    if (structured == null) {
      return "";
    }
    StructuredAttrs.Members attributes =
        DevelopScript.rewritten(BuilderInvocation.withOutputs(structured, derivation), rewrite);
    String declarations = BashDeclarations.of(attributes);
    into.put("NIX_ATTRS_JSON_FILE", write(".attrs.json", Bytes.utf8(attributes.print())));
    into.put("NIX_ATTRS_SH_FILE", write(".attrs.sh", Bytes.utf8(declarations)));
    return declarations;
  }

  private void writePreamble(
      boolean pure, String declarations, String chosenBash, @Nullable String zone) {
    if (!pure) {
      line("if [[ $- == *i* && -e ~/.bashrc ]]; then source ~/.bashrc; fi");
      line("_nix_shell_path=$PATH");
    }
    // The setup must not find packages through the user's PATH.
    line("unset PATH");
    line("dontAddDisableDepTrack=1");
    line(declarations);
    line("if [[ -n ${stdenv-} && -e $stdenv/setup ]]; then source \"$stdenv/setup\"; fi");
    // The directory of the host's Bash goes last, since its other programs must not shadow the
    // packages.
    String bashFolder = ShellQuoting.quote(bash.substring(0, bash.lastIndexOf('/')));
    line(
        chosenBash.contains("/")
            ? "PATH=" + bashFolder + "${PATH:+:$PATH}"
            : "PATH=${PATH:-" + bashFolder + "}");
    if (!pure) {
      line("PATH+=${_nix_shell_path:+:$_nix_shell_path}; unset _nix_shell_path");
    }
    line("export PATH SHELL=" + ShellQuoting.quote(bash) + "; BASH=$SHELL; set +e");
    line("if [[ $- == *i* && -z ${NIX_SHELL_PRESERVE_PROMPT-} ]]; then");
    line("  PS1='\\n\\[\\033[1;'$((EUID == 0 ? 31 : 32))'m\\][nix-shell:\\w]\\$\\[\\033[0m\\] '");
    line("fi");
    line("if declare -F runHook >/dev/null; then runHook shellHook; fi");
    line("unset NIX_ENFORCE_PURITY TZ; shopt -u nullglob; shopt -s execfail");
    if (zone != null) {
      line("export TZ=" + ShellQuoting.quote(zone));
    }
  }

  private void line(String text) {
    preamble.append(text).append('\n');
  }

  /**
   * A Bash that sets the environment up and runs {@code commands}; an interactive one then prompts.
   */
  public ProcessBuilder script(String commands, boolean interactive, List<String> arguments) {
    // Nixpkgs' setup takes the trap over, and runs its hooks from there.
    String cleaning =
        !detached
            ? ""
            : """
        _nix_shell_clean() { command -p rm -rf %s; }
        trap _nix_shell_clean EXIT
        exitHooks+=(_nix_shell_clean) failureHooks+=(_nix_shell_clean)
        """
                .formatted(ShellQuoting.quote(folder.toString()));
    String file =
        write(
            ".rc-" + scripts.incrementAndGet(), Bytes.utf8(cleaning + preamble + commands + "\n"));
    ProcessBuilder process = mount.processBuilder();
    process
        .command()
        .addAll(interactive ? List.of(bash, "--rcfile", file, "-i") : List.of(bash, file));
    process.command().addAll(arguments);
    process.environment().clear();
    process.environment().putAll(variables);
    return process;
  }

  /** Runs the setup and the {@code shellHook} in a folder, and returns what they export. */
  public Map<String, String> variables(Path start) throws InterruptedException {
    Path dump = folder.resolve(".variables-" + scripts.incrementAndGet());
    String commands =
        "for _n in $(compgen -e); do printf '%s=%s\\0' \"$_n\" \"${!_n}\"; done >"
            + ShellQuoting.quote(dump.toString());
    Map<String, String> exported = new TreeMap<>();
    for (String entry :
        run(script("unset IFS; " + commands, false, List.of()).directory(start.toFile()), dump)
            .split("\0", -1)) {
      int equals = entry.indexOf('=');
      if (equals > 0) {
        exported.put(entry.substring(0, equals), entry.substring(equals + 1));
      }
    }
    return Collections.unmodifiableMap(exported);
  }

  /**
   * Runs the setup without the {@code shellHook} and the user's variables, and records the result.
   */
  public SavedEnvironment record() throws InterruptedException {
    Path dump = folder.resolve(".recorded-" + scripts.incrementAndGet());
    String script =
        write(
            dump.getFileName() + ".sh",
            Bytes.utf8(DevelopScript.exports(own) + Scripts.read("record-environment.sh")));
    ProcessBuilder process = mount.processBuilder().directory(folder.toFile());
    process.command().addAll(List.of("/usr/bin/env", "-i", bash, script, dump.toString()));
    // The folder's name differs on each run, and the record should not.
    String records = run(process, dump).replace(folder.toString(), SavedEnvironment.BUILD_FOLDER);
    Map<String, String> attributeFiles = new TreeMap<>();
    try {
      for (String name :
          own.containsKey("NIX_ATTRS_SH_FILE")
              ? List.of(".attrs.json", ".attrs.sh")
              : List.<String>of()) {
        attributeFiles.put(
            name, Bytes.unsafeWrap(Files.readAllBytes(folder.resolve(name))).toText());
      }
    } catch (IOException e) {
      throw StoreException.of("reading the structured attributes", e);
    }
    return SavedEnvironment.ofRecords(records, attributeFiles);
  }

  /** The store paths that the shell sees, without what they refer to. */
  public List<StorePath> inputs() {
    return List.copyOf(visible);
  }

  /** Runs a Bash to its end, and returns the file that it was to write. */
  private static String run(ProcessBuilder bash, Path dump) throws InterruptedException {
    Path said = Path.of(dump + ".log");
    try {
      Process process = bash.redirectErrorStream(true).redirectOutput(said.toFile()).start();
      try {
        process.getOutputStream().close();
        process.waitFor();
      } finally {
        process.destroy();
      }
      if (!Files.exists(dump)) {
        throw new StoreException(
            "the shell ended with status "
                + process.exitValue()
                + " before it was set up:\n"
                + Bytes.unsafeWrap(Files.readAllBytes(said)));
      }
      return Bytes.unsafeWrap(Files.readAllBytes(dump)).toText();
    } catch (IOException e) {
      throw StoreException.of("running the shell", e);
    }
  }

  /**
   * Hands the clean-up of temporary files to the next script. Returns false if the shell runs on
   * copies of the store's files, which only {@link #close} can delete.
   */
  public boolean detach() {
    detached = !mount.hasCopies();
    return detached;
  }

  private String write(String name, Bytes contents) {
    try {
      return Files.write(folder.resolve(name), contents.unsafeArray()).toString();
    } catch (IOException e) {
      throw StoreException.of("writing the shell's files", e);
    }
  }

  @Override
  public void close() {
    try (mount) {
      if (!detached) {
        FileTrees.delete(folder);
      }
    } catch (IOException e) {
      throw StoreException.of("deleting '" + folder + "'", e);
    }
  }
}
