package org.graupel.maven;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Installable;
import org.graupel.api.Value;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** Writes a value to a file, or sets project properties from it. */
@Mojo(
    name = "eval",
    defaultPhase = LifecyclePhase.INITIALIZE,
    requiresProject = false,
    threadSafe = true)
public final class EvalMojo extends NixMojo {
  /** A file whose name ends in .json or .properties. Without it, project properties are set. */
  @Parameter(property = "graupel.output")
  private @Nullable File output;

  /**
   * What the names of the properties start with, before a dot. A lone value gets this name, or else
   * that of its attribute.
   */
  @Parameter(property = "graupel.prefix")
  private String prefix = "";

  @Override
  void run(Graupel nix, Evaluation evaluation) throws IOException, MojoFailureException {
    if (output != null && !output.getName().matches(".*\\.(json|properties)")) {
      throw new MojoFailureException(
          "graupel.output must end in .json or .properties, but is '" + output + "'");
    }
    String json =
        remember(
            evaluation,
            "eval",
            () -> {
              String text =
                  value(evaluation, Installable.Kind.PACKAGE)
                      .print(Value.Format.JSON_KEEPING_PATHS)
                      .toText();
              evaluation.writeAll();
              return text;
            });
    if (output == null) {
      propertiesOf(json)
          .forEach(
              (name, value) -> {
                getLog().info(name + " = " + value);
                project.getProperties().setProperty(name, value);
              });
    } else {
      write(
          output.toPath(),
          output.getName().endsWith(".json")
              ? Bytes.utf8(json + "\n").toByteArray()
              : formatted(propertiesOf(json)));
    }
  }

  private Map<String, String> propertiesOf(String json) throws IOException {
    JsonNode root = new ObjectMapper().readTree(json);
    Map<String, String> properties = new TreeMap<>();
    flatten(
        !prefix.isEmpty() || root.isContainerNode()
            ? prefix
            : attribute().isEmpty() ? "value" : attribute(),
        root,
        properties);
    return properties;
  }

  private static void flatten(String name, JsonNode node, Map<String, String> into) {
    String start = name.isEmpty() ? "" : name + ".";
    if (node.isObject()) {
      node.properties()
          .forEach(member -> flatten(start + member.getKey(), member.getValue(), into));
    } else if (node.isArray()) {
      for (int i = 0; i < node.size(); i++) {
        flatten(start + i, node.get(i), into);
      }
    } else if (!node.isNull() && into.put(name, node.asText()) != null) {
      throw new IllegalArgumentException(
          "two attributes would both be the property '" + name + "'");
    }
  }

  /** Without the line of the date, so that equal values give equal files. */
  private static byte[] formatted(Map<String, String> values) throws IOException {
    Properties properties = new Properties();
    properties.putAll(values);
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    properties.store(text, null);
    return text.toString(StandardCharsets.ISO_8859_1)
        .lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> line + "\n")
        .collect(Collectors.joining())
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private void write(Path file, byte[] contents) throws IOException {
    if (Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), contents)) {
      getLog().info(file + " is up to date");
      return;
    }
    Files.createDirectories(Objects.requireNonNull(file.getParent()));
    Files.write(file, contents);
    getLog().info("Wrote " + file);
  }
}
