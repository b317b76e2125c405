package org.graupel.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;

/** The command, variables and files with which a builder starts. */
final class BuilderInvocation {
  private final Derivation derivation;
  private final Map<String, String> placeholders = new HashMap<>();
  private final Map<Bytes, Bytes> variables = new TreeMap<>();
  private final Map<String, Bytes> files = new HashMap<>();

  BuilderInvocation(
      StoreDirectory directory,
      BuildSettings settings,
      Derivation derivation,
      DerivationOptions options) {
    this.derivation = derivation;
    for (Map.Entry<String, Derivation.Output> output : derivation.outputs().entrySet()) {
      String path = directory.print(output.getValue().path());
      placeholders.put(Derivation.placeholder(Bytes.utf8(output.getKey())), path);
    }

    // The derivation may override these four, but not those that follow its own.
    set("PATH", "/path-not-set");
    set("HOME", "/homeless-shelter");
    set("NIX_STORE", directory.path());
    set("NIX_BUILD_CORES", Integer.toString(settings.cores));

    Json.Members structured = options.structured();
    if (structured == null) {
      passAttributes(options.strings("passAsFile"));
    } else {
      Json.Members attributes = withOutputs(structured, derivation);
      passFile("NIX_ATTRS_JSON_FILE", ".attrs.json", Bytes.utf8(attributes.print()));
      passFile("NIX_ATTRS_SH_FILE", ".attrs.sh", Bytes.utf8(Shell.declarations(attributes)));
    }

    for (String name : List.of("NIX_BUILD_TOP", "TMPDIR", "TEMPDIR", "TMP", "TEMP", "PWD")) {
      set(name, Sandbox.BUILD_TOP);
    }
    if (derivation.isFixedOutput()) {
      set("NIX_OUTPUT_CHECKED", "1");
      for (String name : options.strings("impureEnvVars")) {
        set(name, settings.environment.getOrDefault(name, ""));
      }
    }
    set("NIX_LOG_FD", "2");
    set("TERM", "xterm-256color");
  }

  /**
   * Structured attributes as builders and shells get them: {@code outputs} maps names to
   * placeholders.
   */
  static Json.Members withOutputs(Json.Members structured, Derivation derivation) {
    Map<String, Json> outputs = new HashMap<>();
    derivation
        .outputs()
        .keySet()
        .forEach(
            name -> outputs.put(name, new Json.Text(Derivation.placeholder(Bytes.utf8(name)))));
    Json.Members attributes = new Json.Members(structured.byName());
    attributes.byName().put("outputs", new Json.Members(outputs));
    return attributes;
  }

  List<Bytes> command() {
    List<Bytes> command = new ArrayList<>(List.of(derivation.builder()));
    derivation.args().forEach(argument -> command.add(resolve(argument)));
    return command;
  }

  Map<Bytes, Bytes> variables() {
    return variables;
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
    set(variable, Sandbox.BUILD_TOP + "/" + file);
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
    return Bytes.unsafeWrap(text.getBytes(ISO_8859_1));
  }
}
