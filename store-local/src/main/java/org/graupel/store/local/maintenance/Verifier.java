package org.graupel.store.local.maintenance;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.MaintenanceStore.Finding;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.local.db.PathDatabase;
import org.graupel.store.local.db.PathGraph;
import org.graupel.store.local.fs.Backoff;
import org.graupel.store.local.fs.OwnedStoreEntries;
import org.graupel.store.local.fs.StoreFileSystem;
import org.graupel.store.local.fs.StoreLayout;
import org.graupel.store.local.roots.LocalStoreContext;

/** One comparison of the database with the files. On a read-only store it only reports. */
public final class Verifier {
  private final LocalStoreContext context;
  private final StoreLayout layout;
  private final boolean readOnly;
  private final List<Finding> findings = new ArrayList<>();

  public Verifier(LocalStoreContext context, boolean readOnly) {
    this.context = context;
    this.layout = context.layout();
    this.readOnly = readOnly;
  }

  public List<Finding> run(boolean checkContents) throws IOException, InterruptedException {
    // A shared GC lock keeps collectors out, and does not block writers.
    try (StoreFileSystem.Lock _ =
        readOnly
            ? null
            : context.fileSystem().lock(layout.collectorLock(), StoreFileSystem.Mode.SHARED)) {
      List<StorePath> present = checkExistence();
      if (checkContents) {
        for (StorePath path : present) {
          Backoff.checkInterrupt();
          checkContents(path);
        }
        if (!readOnly && context.upperLayer() == null) {
          dropDamagedLinks();
        }
      }
    }
    findings.sort(Comparator.comparing(Finding::path));
    return List.copyOf(findings);
  }

  private List<StorePath> checkExistence() throws IOException, InterruptedException {
    List<StorePath> present = new ArrayList<>();
    List<StorePath> missing = new ArrayList<>();
    for (PathGraph.Node node : context.database().graph().deadReferrersFirst()) {
      Backoff.checkInterrupt();
      try {
        FileTrees.stat(layout.realPath(node.path));
        present.add(node.path);
      } catch (NoSuchFileException _) {
        missing.add(node.path);
      }
    }
    Set<StorePath> forgotten = new HashSet<>();
    if (!readOnly && !missing.isEmpty()) {
      forgotten.addAll(context.database().invalidate(missing));
    }
    for (StorePath path : missing) {
      if (forgotten.contains(path)) {
        report(path, Finding.Kind.FORGOTTEN, "disappeared, removing from database...");
      } else if (context.database().isValid(path)) {
        String why = readOnly ? "the store is read-only" : "it still has valid referrers!";
        report(path, Finding.Kind.MISSING, "disappeared, but " + why);
      }
    }
    return present;
  }

  private void checkContents(StorePath path) throws IOException, InterruptedException {
    PathInfo info = context.database().query(path).orElse(null);
    if (info == null) {
      return;
    }
    Nar.Digest actual;
    try {
      actual = Nar.digest(NarSource.of(layout.realPath(path)), info.narHash().algorithm());
    } catch (StoreException e) {
      Backoff.checkInterrupt();
      if (context.database().isValid(path)) {
        report(path, Finding.Kind.MODIFIED, "cannot be read: " + e.getMessage());
      }
      return;
    }
    // Paths registered by nix-store --register-validity may lack a hash and a size.
    boolean unhashed = info.narHash().equals(Hash.zero(info.narHash().algorithm()));
    if (!unhashed && !info.narHash().equals(actual.hash())) {
      report(
          path,
          Finding.Kind.MODIFIED,
          "was modified! expected hash '%s', got '%s'"
              .formatted(spell(info.narHash()), spell(actual.hash())));
    } else if ((unhashed || info.narSize() == 0) && !readOnly) {
      fillIn(info, actual);
    }
  }

  private void fillIn(PathInfo info, Nar.Digest actual) throws IOException {
    PathInfo filled =
        new PathInfo(
            info.path(),
            actual.hash(),
            actual.size(),
            info.references(),
            info.deriver(),
            info.contentAddress(),
            info.registrationTime(),
            info.ultimate(),
            info.signatures());
    PathDatabase.Entry entry =
        PathDatabase.Entry.of(layout.directory(), filled, layout.realPath(info.path()));
    context.database().register(List.of(entry), PathDatabase.IfValid.UPDATE);
  }

  /**
   * Deletes damaged entries of {@code .links}, which Nix's optimiser would link into intact paths.
   * The paths that already share them are reported.
   */
  private void dropDamagedLinks() throws IOException, InterruptedException {
    for (Path link : OwnedStoreEntries.childrenIfAny(layout.links())) {
      Backoff.checkInterrupt();
      String hash;
      try {
        hash = Nar.digest(NarSource.of(link), HashAlgorithm.SHA256).hash().toNix32();
      } catch (StoreException _) {
        hash = "";
      }
      if (!hash.equals(String.valueOf(link.getFileName()))) {
        Files.deleteIfExists(link);
      }
    }
  }

  private static String spell(Hash hash) {
    return hash.algorithm() + ":" + hash.toNix32();
  }

  private void report(StorePath path, Finding.Kind kind, String what) {
    findings.add(new Finding(path, kind, "path '" + layout.directory().print(path) + "' " + what));
  }
}
