package org.graupel.runtime.build;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;

/** The command, variables and files with which a builder starts. */
public final class BuilderInvocation {
  public static final String HOME = "/homeless-shelter";

  private final Derivation derivation;
  private final String buildTop;
  private final Map<String, String> redirections;
  private final Map<String, String> placeholders = new HashMap<>();
  private final Map<Bytes, Bytes> variables = new TreeMap<>();
  private final Map<String, Bytes> files = new HashMap<>();

  /**
   * Computes the invocation.
   *
   * @param buildTop the build directory as the builder sees it
   * @param redirections maps the hash part of an output to the hash part under which it is built
   *     instead
   */
  BuilderInvocation(BuildContext context, String buildTop, Map<String, String> redirections) {
    this.derivation = context.derivation();
    this.buildTop = buildTop;
    this.redirections = redirections;
    StoreDirectory directory = context.store().directory();
    BuildSettings settings = context.settings();
    DerivationOptions options = context.options();
    for (Map.Entry<String, Derivation.Output> output : derivation.outputs().entrySet()) {
      String path = directory.print(output.getValue().path());
      placeholders.put(Derivation.placeholder(Bytes.utf8(output.getKey())), path);
    }

    // The derivation may override these four variables, but not those that are set after its
    // own.
    set("PATH", "/path-not-set");
    set("HOME", HOME);
    set("NIX_STORE", directory.path());
    set("NIX_BUILD_CORES", Integer.toString(settings.cores));

    StructuredAttrs.Members structured = options.structured();
    if (structured == null) {
      passAttributes(options.strings("passAsFile"));
      files.putAll(new ExportReferencesGraph(context).files());
    } else {
      StructuredAttrs.Members attributes = withOutputs(structured, derivation);
      attributes.byName().putAll(new ExportReferencesGraph(context).attributes(structured));
      passFile("NIX_ATTRS_JSON_FILE", ".attrs.json", Bytes.utf8(attributes.print()));
      passFile("NIX_ATTRS_SH_FILE", ".attrs.sh", Bytes.utf8(BashDeclarations.of(attributes)));
    }

    for (String name : List.of("NIX_BUILD_TOP", "TMPDIR", "TEMPDIR", "TMP", "TEMP", "PWD")) {
      set(name, buildTop);
    }
    if (derivation.isFixedOutput()) {
      set("NIX_OUTPUT_CHECKED", "1");
    }
    if (context.goal().hasNetwork()) {
      for (String name : options.strings("impureEnvVars")) {
        set(name, settings.impureVariable(name));
      }
    }
    Path socket = context.daemonSocket();
    if (socket != null) {
      set(
          "NIX_REMOTE",
          "unix://" + (buildTop.equals(Sandbox.BUILD_TOP) ? RecursiveNix.IN_SANDBOX : socket));
    }
    set("NIX_LOG_FD", "2");
    set("TERM", "xterm-256color");
  }

  /**
   * Structured attributes as builders and shells get them: {@code outputs} maps names to
   * placeholders.
   */
  public static StructuredAttrs.Members withOutputs(
      StructuredAttrs.Members structured, Derivation derivation) {
    Map<String, StructuredAttrs> outputs = new HashMap<>();
    derivation
        .outputs()
        .keySet()
        .forEach(
            name ->
                outputs.put(
                    name, new StructuredAttrs.Text(Derivation.placeholder(Bytes.utf8(name)))));
    StructuredAttrs.Members attributes = new StructuredAttrs.Members(structured.byName());
    attributes.byName().put("outputs", new StructuredAttrs.Members(outputs));
    return attributes;
  }

  List<Bytes> command() {
    // Nix does not search the PATH for a builder.
    String builder = derivation.builder().toText();
    List<Bytes> command =
        new ArrayList<>(List.of(Bytes.utf8(builder.contains("/") ? builder : "./" + builder)));
    derivation.args().forEach(argument -> command.add(resolve(argument)));
    command.forEach(BuilderInvocation::refuseNullBytes);
    return command;
  }

  Map<Bytes, Bytes> variables() {
    variables.keySet().forEach(BuilderInvocation::refuseNullBytes);
    variables.values().forEach(BuilderInvocation::refuseNullBytes);
    return variables;
  }

  private static void refuseNullBytes(Bytes word) {
    if (Sandbox.raw(word).contains("\0")) {
      throw new StoreException("a builder's arguments and variables cannot hold null bytes");
    }
  }

  void writeFiles(Path folder) throws IOException {
    for (Map.Entry<String, Bytes> file : files.entrySet()) {
      Files.write(folder.resolve(file.getKey()), file.getValue().unsafeArray());
    }
  }

  private void passAttributes(List<String> asFiles) {
    for (Map.Entry<Bytes, Bytes> attribute : derivation.env().entrySet()) {
      Bytes name = attribute.getKey();
      if (asFiles.contains(name.toString())) {
        String file = ".attr-" + HashAlgorithm.SHA256.hash(name).toNix32();
        passFile(name + "Path", file, attribute.getValue());
      } else {
        variables.put(name, resolve(attribute.getValue()));
      }
    }
  }

  private void passFile(String variable, String file, Bytes contents) {
    files.put(file, resolve(contents));
    set(variable, buildTop + "/" + file);
  }

  private void set(String name, String value) {
    variables.put(Bytes.utf8(name), Bytes.utf8(value));
  }

  /** Puts the output paths in place of their placeholders. */
  private Bytes resolve(Bytes value) {
    String text = Sandbox.raw(value);
    for (Map.Entry<String, String> placeholder : placeholders.entrySet()) {
      text = text.replace(placeholder.getKey(), Sandbox.raw(Bytes.utf8(placeholder.getValue())));
    }
    for (Map.Entry<String, String> redirection : redirections.entrySet()) {
      text = text.replace(redirection.getKey(), redirection.getValue());
    }
    return Bytes.unsafeWrap(text.getBytes(ISO_8859_1));
  }
}
