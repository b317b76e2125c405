package org.graupel.fetchers;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.graupel.fetchers.download.ForgeFetcher;
import org.graupel.fetchers.local.FlakeLocator;
import org.graupel.fetchers.local.WorkTreeWriter;
import org.graupel.fetchers.scheme.InputParser;
import org.graupel.fetchers.scheme.Url;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.spi.FlakeRefResolver;
import org.jspecify.annotations.Nullable;

/** Flake references, and the working trees that they name. Thread-safe. */
final class FlakeReferences implements FlakeRefResolver {
  private final InputParser parser = new InputParser(true);
  private final NixSettings settings;
  private final Map<String, String> environment;

  FlakeReferences(NixSettings settings, Map<String, String> environment) {
    this.settings = settings;
    this.environment = environment;
  }

  @Override
  public NixSettings settings() {
    return settings;
  }

  @Override
  public Input parse(String reference, boolean mustBeTree) {
    String text = InputParser.withoutFragment(reference);
    return InputParser.isPath(text)
        ? parser.withDir(InputParser.pathUrl(text), mustBeTree)
        : parser.parseFlakeUrl(text, mustBeTree);
  }

  @Override
  public Input locate(String reference, Path base, boolean search, Consumer<String> warnings) {
    String text = InputParser.withoutFragment(reference);
    for (String parameter : text.replaceFirst("(?s)^[^?]*\\??", "").split("&", -1)) {
      if (!parameter.isEmpty() && !parameter.contains("=")) {
        warnings.accept(
            "dubious URI query '" + parameter + "' is missing equal sign '=', ignoring");
      }
    }
    if (InputParser.isPath(text)) {
      return parser.withDir(
          FlakeLocator.locate(InputParser.pathUrl(text), base, search, warnings), true);
    } else if (text.startsWith("path:") || text.startsWith("git+file:")) {
      return parser.withDir(FlakeLocator.absolute(Url.parse(text), base), true);
    }
    return parser.parseFlakeUrl(text, true);
  }

  @Override
  public Input check(Input reference) {
    return parser
        .check(reference.with("dir", null))
        .with("dir", reference.text("dir").filter(dir -> !dir.isEmpty()).orElse(null));
  }

  @Override
  public boolean same(Input one, Input other) {
    return canonical(one).equals(canonical(other));
  }

  /** Older lock files have the {@code dir} in the URL as well. */
  private static Input canonical(Input reference) {
    try {
      Url url = Url.parse(reference.text("url").orElse(""));
      boolean repeated = reference.text("dir").equals(Optional.ofNullable(url.query().get("dir")));
      return reference.with("url", (repeated ? url.with("dir", null) : url).toString());
    } catch (Url.Malformed e) {
      return reference;
    }
  }

  @Override
  public Input at(Input target, @Nullable String ref, @Nullable String rev) {
    if (ref == null && rev == null) {
      return target;
    }
    return switch (target.type()) {
      case "github", "gitlab", "sourcehut" -> check(target.with("ref", ref).with("rev", rev));
      case "git", "hg", "indirect" -> {
        Input branch = ref == null ? target : target.with("ref", ref);
        yield rev == null ? branch : branch.with("rev", rev);
      }
      default ->
          throw new StoreException(
              "an input of type '"
                  + target.type()
                  + "' has no branch or revision '"
                  + (ref == null ? rev : ref)
                  + "'");
    };
  }

  @Override
  public Optional<Path> workingTree(Input reference) {
    return WorkTreeWriter.root(reference);
  }

  @Override
  public void write(Input reference, String file, byte[] contents, @Nullable String commit)
      throws InterruptedException {
    Path root = workingTree(reference).orElseThrow();
    WorkTreeWriter.replace(FlakeLocator.resolve(root, file), contents);
    new WorkTreeWriter(root, environment).track(reference.type(), file, commit);
  }

  @Override
  public void write(Path file, byte[] contents) {
    WorkTreeWriter.replace(file, contents);
  }

  @Override
  public void track(Path folder, List<String> files) throws InterruptedException {
    if (!files.isEmpty() && Files.exists(folder.resolve(".git"))) {
      new WorkTreeWriter(folder, environment).trackAll(files);
    }
  }

  @Override
  public boolean cloneRepository(Input reference, Path target) throws InterruptedException {
    String url =
        switch (reference.type()) {
          case "git" -> reference.required("url");
          case "github", "gitlab", "sourcehut" -> ForgeFetcher.repositoryUrl(reference);
          default -> null;
        };
    if (url != null) {
      new WorkTreeWriter(target, environment)
          .cloneFrom(url, reference.text("ref").orElse(null), reference.text("rev").orElse(null));
    }
    return url != null;
  }
}
