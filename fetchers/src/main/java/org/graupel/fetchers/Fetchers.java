package org.graupel.fetchers;

import java.nio.file.Path;
import java.util.List;
import org.graupel.store.ContentAddress;
import org.graupel.store.Fetcher;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.Fetching;
import org.graupel.store.internal.SettingValues;

/** Fetches inputs into one store, each with the fetcher of its type. Thread-safe. */
public final class Fetchers implements Fetching {
  private final Store store;
  private final References references;
  private final List<Fetcher> fetchers;

  /** Of two fetchers for one type, the earlier is used. */
  public Fetchers(Store store, SettingValues settings, List<Fetcher> fetchers) {
    this.store = store;
    this.references =
        new References(settings.words("experimental-features", "").contains("flakes"));
    this.fetchers = List.copyOf(fetchers);
  }

  @Override
  public Input check(Input input) {
    return references.check(input);
  }

  @Override
  public Input parseUrl(String url) {
    return references.fromUrl(Url.parse(url), true);
  }

  @Override
  public Input parseFlakeRef(String reference) {
    return references.parseFlakeRef(reference);
  }

  @Override
  public String toUrl(Input input) {
    return references.toUrl(input).toString();
  }

  @Override
  public boolean isLocked(Input input) {
    return references.isLocked(input);
  }

  @Override
  public Fetcher.Fetched fetch(Input input) throws InterruptedException {
    Fetcher fetcher =
        fetchers.stream()
            .filter(each -> each.types().contains(input.type()))
            .findFirst()
            .orElseThrow(
                () ->
                    new StoreException(
                        "there is no fetcher for inputs of type '" + input.type() + "'"));
    Fetcher.Fetched fetched = fetcher.fetch(input, store);
    Hash actual = Stores.pathInfo(store, fetched.path()).narHash();
    Hash expected = input.narHash().orElse(actual);
    if (!expected.equals(actual)) {
      throw new StoreException(
          "NAR hash mismatch in input "
              + input.attributes()
              + ", expected '"
              + expected.toSri()
              + "' but got '"
              + actual.toSri()
              + "'");
    }
    return new Fetcher.Fetched(fetched.path(), fetched.locked().with("narHash", actual.toSri()));
  }

  @Override
  public StorePath download(String url, String name) throws InterruptedException {
    Path file = store.realPath(fetch(Input.of("file").with("url", url)).path());
    return Stores.add(
        store,
        StoreObject.fixed(
            store.directory(), name, file, ContentAddress.Method.FLAT, HashAlgorithm.SHA256));
  }
}
