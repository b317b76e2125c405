package org.graupel.maven;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.Installable;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.store.Bytes;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** What all goals share: which value they work on, and on which engine. */
@SuppressWarnings("NullAway.Init") // Maven fills the fields.
abstract class NixMojo extends AbstractMojo {
  /** The Nix file. By default it is the project's default.nix. */
  @Parameter(property = "graupel.file")
  private @Nullable File file;

  /** A flake in place of the file, such as "." or "nixpkgs". */
  @Parameter(property = "graupel.flake")
  private @Nullable String flake;

  /** The attribute path within the file or flake. */
  @Parameter(property = "graupel.attribute")
  private @Nullable String attribute;

  /** Strings for the file's function, as with --argstr. */
  @Parameter private Map<String, @Nullable String> arguments = new HashMap<>();

  /** Settings of nix.conf, which override the user's. */
  @Parameter private Map<String, @Nullable String> settings = new HashMap<>();

  /** The store, as --store takes it. By default it is the user's. */
  @Parameter(property = "graupel.store")
  private @Nullable String store;

  /** Whether to do nothing. */
  @Parameter(property = "graupel.skip")
  private boolean skip;

  @Parameter(defaultValue = "${basedir}", readonly = true)
  private File basedir;

  @Parameter(defaultValue = "${project}", readonly = true)
  protected MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true)
  private MavenSession session;

  abstract void run(Graupel nix, Evaluation evaluation)
      throws IOException, InterruptedException, MojoFailureException;

  /** Failures have no cause, since Maven would print a stack trace for it. */
  @Override
  public final void execute() throws MojoFailureException {
    if (skip) {
      getLog().info("Skipped");
      return;
    }
    if (file != null && flake != null) {
      throw new MojoFailureException("give graupel.file or graupel.flake, not both");
    }
    try {
      Graupel nix =
          Engines.of(session, getLog()).get(Objects.requireNonNullElse(store, ""), texts(settings));
      try (Evaluation evaluation = nix.evaluation()) {
        run(nix, evaluation);
      }
    } catch (NixException e) {
      throw new MojoFailureException(e.report(getLog().isDebugEnabled(), false));
    } catch (StoreException | IllegalArgumentException e) {
      throw new MojoFailureException(e.getMessage());
    } catch (IOException e) {
      throw new MojoFailureException(StoreException.of("writing the goal's files", e).getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new MojoFailureException("interrupted");
    }
  }

  /** Maven gives null for an empty element. */
  private static Map<String, String> texts(Map<String, @Nullable String> given) {
    Map<String, String> texts = new TreeMap<>();
    given.forEach((name, value) -> texts.put(name, Objects.requireNonNullElse(value, "")));
    return texts;
  }

  final Path folder() {
    return basedir.toPath().toAbsolutePath();
  }

  /** Where a goal keeps its record of the work that this key names. */
  final Path recordFile(String key) {
    Path build =
        project.getFile() == null
            ? folder().resolve("target")
            : Path.of(project.getBuild().getDirectory());
    return build
        .resolve("graupel")
        .resolve(
            HashAlgorithm.SHA256
                .hash(key.getBytes(StandardCharsets.UTF_8))
                .toBase16()
                .substring(0, 32));
  }

  final String attribute() {
    return Objects.requireNonNullElse(attribute, "");
  }

  Path defaultFile() {
    return folder().resolve("default.nix");
  }

  private Path file() {
    return file == null ? defaultFile() : file.toPath();
  }

  /** The engine serves the whole reactor, so a folder is made absolute here. */
  private static String located(String reference, Path folder) {
    String scheme = reference.startsWith("path:") ? "path:" : "";
    String rest = reference.substring(scheme.length());
    return rest.startsWith(".") ? scheme + folder.resolve(rest).normalize() : reference;
  }

  final Installable installable(Evaluation evaluation, Installable.Kind kind) {
    return flake == null
        ? Installable.inValue(evaluation.file(file()), attribute(), texts(arguments))
        : evaluation.installable(
            located(flake, folder()) + (attribute().isEmpty() ? "" : "#" + attribute()), kind);
  }

  final Value value(Evaluation evaluation, Installable.Kind kind) {
    return installable(evaluation, kind)
        .value()
        .orElseThrow(
            () -> new IllegalArgumentException("'" + flake + "' is a store path, not a flake"))
        .withArguments(texts(arguments));
  }

  /** Evaluates only if something that the last evaluation read has changed. */
  final String remember(Evaluation evaluation, String goal, Supplier<String> work) {
    List<String> key =
        new ArrayList<>(
            List.of(
                "maven",
                goal,
                folder().toString(),
                file().toString(),
                String.valueOf(flake),
                attribute()));
    texts(arguments).forEach((name, value) -> key.addAll(List.of(name, value)));
    return evaluation.remember(key, () -> List.of(Bytes.utf8(work.get()))).getFirst().toText();
  }
}
