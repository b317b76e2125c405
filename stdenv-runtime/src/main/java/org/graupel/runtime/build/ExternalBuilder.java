package org.graupel.runtime.build;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graupel.runtime.config.BuildSettings;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.config.StructuredAttrs;
import org.graupel.runtime.sandbox.Sandbox;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code external-builders}: a program of the host that runs the builders of other
 * systems, for example in a virtual machine. It gets the build as a JSON file.
 */
record ExternalBuilder(List<String> command) {
  private static final String SETTING = "external-builders";

  /** The first entry for the derivation's system, or null. */
  static @Nullable ExternalBuilder of(BuildSettings settings, Derivation derivation) {
    String text = settings.values.text(SETTING, "");
    if (text.isBlank()) {
      return null;
    }
    for (StructuredAttrs entry : entries(settings, text)) {
      if (!(entry instanceof StructuredAttrs.Members members)
          || !(members.byName().get("program") instanceof StructuredAttrs.Text(String program))) {
        throw settings.values.invalid(SETTING);
      }
      DerivationOptions fields = new DerivationOptions(Map.of(), members);
      if (fields.strings("systems").contains(derivation.system().toString())) {
        settings.values.requireFeature(SETTING);
        return new ExternalBuilder(
            Stream.concat(Stream.of(program), fields.strings("args").stream()).toList());
      }
    }
    return null;
  }

  private static List<StructuredAttrs> entries(BuildSettings settings, String text) {
    try {
      if (StructuredAttrs.parseObject(Bytes.utf8("{\"all\":" + text + "}")).byName().get("all")
          instanceof StructuredAttrs.Array all) {
        return all.elements();
      }
    } catch (StoreException e) {
      // Reported below.
    }
    throw settings.values.invalid(SETTING);
  }

  /** Writes the description of a build, and returns the command that runs it. */
  List<Bytes> prepare(
      BuildContext context,
      BuilderInvocation invocation,
      Map<String, StorePath> outputs,
      Path buildFolder)
      throws IOException {
    StoreDirectory directory = context.store().directory();
    Path top = requireNonNull(buildFolder.getParent());
    Map<String, StructuredAttrs> variables = new HashMap<>();
    invocation.variables().forEach((name, value) -> variables.put(name.toText(), text(value)));
    Map<String, StructuredAttrs> paths = new HashMap<>();
    outputs.forEach((name, path) -> paths.put(name, text(directory.print(path))));
    Map<String, StructuredAttrs> build = new HashMap<>();
    build.put("version", new StructuredAttrs.Literal("1"));
    build.put("builder", text(context.derivation().builder()));
    build.put(
        "args",
        new StructuredAttrs.Array(
            invocation.command().stream().skip(1).map(ExternalBuilder::text).toList()));
    build.put("env", new StructuredAttrs.Members(variables));
    build.put("topTmpDir", text(top));
    build.put("tmpDir", text(buildFolder));
    build.put("tmpDirInSandbox", text(Sandbox.BUILD_TOP));
    build.put("storeDir", text(directory));
    build.put("realStoreDir", text(directory));
    build.put("system", text(context.derivation().system()));
    build.put(
        "inputPaths",
        new StructuredAttrs.Array(
            context.inputs().stream().sorted().map(path -> text(directory.print(path))).toList()));
    build.put("outputs", new StructuredAttrs.Members(paths));
    Path file =
        Files.write(
            top.resolve("build.json"),
            Bytes.utf8(new StructuredAttrs.Members(build).print()).unsafeArray());
    return Stream.concat(command.stream(), Stream.of(file.toString())).map(Bytes::utf8).toList();
  }

  private static StructuredAttrs text(Object value) {
    return new StructuredAttrs.Text(value.toString());
  }
}
