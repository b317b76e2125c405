package org.graupel.flake;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import org.graupel.lang.runtime.EvalThread;
import org.graupel.lang.source.NixError;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** A root flake with all its inputs locked. Call its methods only inside {@code EvalState.run}. */
public final class LockedFlake {
  private final FlakeFetcher fetcher;
  private final FlakeRegistries registries;
  private final Input original;
  private final FetchedFlake flake;
  private final LockFile lock;
  private final FlakeValues values;

  /**
   * With {@code unsaved}, the lock file differs from the committed one, so the flake's value gets
   * no {@code rev}.
   */
  LockedFlake(
      FlakeFetcher fetcher,
      FlakeRegistries registries,
      Input original,
      FetchedFlake flake,
      LockFile lock,
      boolean unsaved) {
    this.fetcher = fetcher;
    this.registries = registries;
    this.original = original;
    this.flake = flake;
    this.lock = lock;
    Input locked = flake.locked();
    this.values =
        new FlakeValues(
            fetcher,
            lock,
            flake.file().folder,
            unsaved ? locked.with("rev", null).with("revCount", null) : locked);
  }

  /** The thunk of the value that {@code getFlake} returns. */
  public Object value() {
    return values.of(lock.root());
  }

  public String lockFile() {
    return Bytes.unsafeWrap(text(lock)).toText();
  }

  static byte[] text(LockFile lock) {
    byte[] json = LockJson.print(lock.toJson());
    byte[] text = Arrays.copyOf(json, json.length + 1);
    text[json.length] = '\n';
    return text;
  }

  /**
   * The first input that is not locked, and so could not be fetched again elsewhere; null if there
   * is none.
   */
  static @Nullable Input unlockedInput(FlakeFetcher fetcher, LockFile lock) {
    for (LockEdge edge : lock.edges().values()) {
      if (edge instanceof LockNode node) {
        Input input = node.pin().locked();
        if (!fetcher.isLocked(input)
            && !FlakeFetcher.isRelative(input)
            && !(input.narHash().isPresent() && fetcher.setting("allow-dirty-locks", false))) {
          return input;
        }
      }
    }
    return null;
  }

  public boolean isPinned() {
    return fetcher.isLocked(flake.locked());
  }

  /** Adds a registry override for each direct input, under the input's name. */
  public void registerInputs() {
    lock.root()
        .inputs
        .forEach(
            (name, edge) -> {
              LockNode node = lock.target(edge);
              if (!node.equals(lock.root())) {
                registries.override(Input.of("indirect").with("id", name), node.pin().locked());
              }
            });
  }

  /** The flake's own source tree. */
  public StorePath source() {
    return fetcher.storePath(flake.file().folder);
  }

  /**
   * The tree of each input that has a node of its own, by the input's path. A relative input lies
   * in another tree, and has none. Without {@code fetch}, the paths are only computed.
   */
  public SequencedMap<List<String>, Optional<StorePath>> inputSources(boolean fetch) {
    SequencedMap<List<String>, Optional<StorePath>> sources = new LinkedHashMap<>();
    collect(InputPath.TOP, lock.root(), fetch, sources);
    return sources;
  }

  private void collect(
      InputPath at,
      LockNode parent,
      boolean fetch,
      Map<List<String>, Optional<StorePath>> sources) {
    parent.inputs.forEach(
        (name, edge) -> {
          if (edge instanceof LockNode node) {
            EvalThread.current().checkCancelled();
            try {
              sources.put(
                  at.child(name).names(),
                  FlakeFetcher.isRelative(node.pin().locked())
                      ? Optional.empty()
                      : Optional.of(treeOf(node, fetch)));
            } catch (NixError e) {
              throw e.trace(null, "while fetching the flake input '{}'", at.child(name));
            }
            collect(at.child(name), node, fetch, sources);
          }
        });
  }

  private StorePath treeOf(LockNode node, boolean fetch) {
    Input locked = node.pin().locked();
    if (node.folder != null) {
      return fetcher.storePath(node.folder);
    } else if (fetch || locked.narHash().isEmpty()) {
      return fetcher.storePath(fetcher.fetch(locked, false).root());
    }
    return fetcher
        .store()
        .directory()
        .fixedOutputPath(
            locked.text("name").orElse("source"),
            new ContentAddress(ContentAddress.Method.NAR, locked.narHash().orElseThrow()));
  }

  /** What {@code nix flake metadata --json} prints, as maps, lists and plain values. */
  public Map<String, Object> metadata() {
    Input locked = flake.locked();
    Map<String, Object> facts = new HashMap<>();
    facts.put("original", original.attributes());
    facts.put("originalUrl", fetcher.url(original));
    facts.put("resolved", flake.resolved().attributes());
    facts.put("resolvedUrl", fetcher.url(flake.resolved()));
    facts.put("locked", locked.attributes());
    facts.put("url", fetcher.url(locked));
    facts.put("locks", lock.toJson());
    facts.put("path", fetcher.store().directory().print(fetcher.storePath(flake.file().folder)));
    Optional.ofNullable(flake.file().description).ifPresent(text -> facts.put("description", text));
    locked.text("rev").ifPresent(rev -> facts.put("revision", rev));
    locked.text("dirtyRev").ifPresent(rev -> facts.put("dirtyRevision", rev));
    locked.number("revCount").ifPresent(count -> facts.put("revCount", count));
    locked.number("lastModified").ifPresent(time -> facts.put("lastModified", time));
    fingerprint(locked).ifPresent(hash -> facts.put("fingerprint", hash));
    return facts;
  }

  /** A hash of all that a pure evaluation depends on. */
  private Optional<String> fingerprint(Input locked) {
    Optional<String> contents =
        switch (locked.type()) {
          case "path" -> locked.text("narHash").map(hash -> "path:" + hash);
          case "tarball" -> locked.text("narHash");
          default ->
              locked
                  .text("rev")
                  .or(
                      () ->
                          locked
                              .text("dirtyRev")
                              .flatMap(
                                  rev -> locked.text("narHash").map(hash -> rev + ";d=" + hash)));
        };
    if (contents.isEmpty() || unlockedInput(fetcher, lock) != null) {
      return Optional.empty();
    }
    String text =
        contents.get()
            + (locked.flag("submodules") ? ";s" : "")
            + (locked.flag("exportIgnore") ? ";e" : "")
            + (locked.flag("lfs") ? ";l" : "")
            + (";" + locked.text("dir").orElse("") + ";" + lockFile().stripTrailing())
            + locked.number("revCount").map(count -> ";revCount=" + count).orElse("")
            + locked.number("lastModified").map(time -> ";lastModified=" + time).orElse("");
    return Optional.of(HashAlgorithm.SHA256.hash(Bytes.utf8(text)).toBase16());
  }
}
