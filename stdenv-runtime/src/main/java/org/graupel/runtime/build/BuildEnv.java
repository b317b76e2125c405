package org.graupel.runtime.build;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.graupel.runtime.config.DerivationOptions;
import org.graupel.runtime.util.PackageMerger;
import org.graupel.runtime.util.PackageMerger.Source;
import org.graupel.store.Bytes;
import org.graupel.store.JavaBuilder;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.PathCodec;

/** {@code builtin:buildenv}, which makes the tree of a {@code nix-env} profile. */
final class BuildEnv {

  private final BuildContext context;
  private final JavaBuilder.Job job;

  BuildEnv(BuildContext context, JavaBuilder.Job job) {
    this.context = context;
    this.job = job;
  }

  void build() throws IOException {
    new PackageMerger(context.store(), context.inputs()::contains, job::log)
        .write(named(), job.output("out"));
    PathCodec.createLink(
        job.output("out").resolve("manifest.nix"), Bytes.utf8(required("manifest")));
  }

  private String required(String name) {
    return job.attribute(name)
        .orElseThrow(() -> new StoreException("attribute '" + name + "' missing"));
  }

  /**
   * Parses the attribute {@code derivations}. For each package it holds an active flag, a priority,
   * a count, and that many paths.
   */
  private List<Source> named() {
    List<Source> sources = new ArrayList<>();
    try {
      for (Iterator<String> words = DerivationOptions.words(required("derivations")).iterator();
          words.hasNext(); ) {
        boolean active = !words.next().equals("false");
        int priority = Integer.parseInt(words.next());
        for (int left = Integer.parseInt(words.next()); left > 0; left--) {
          Source source = new Source(words.next(), priority);
          if (active) {
            sources.add(source);
          }
        }
      }
    } catch (NumberFormatException | NoSuchElementException e) {
      throw new StoreException("attribute 'derivations' is malformed", e);
    }

    return sources;
  }
}
