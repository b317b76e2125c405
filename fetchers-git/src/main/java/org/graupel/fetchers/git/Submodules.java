package org.graupel.fetchers.git;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jgit.errors.ConfigInvalidException;
import org.eclipse.jgit.lib.Config;
import org.graupel.store.StoreException;

/** Reads {@code .gitmodules}. */
final class Submodules {
  private Submodules() {}

  /** The URLs by their paths. */
  static Map<String, String> parse(String text) {
    Config config = new Config();
    try {
      config.fromText(text);
    } catch (ConfigInvalidException e) {
      throw new StoreException("cannot read '.gitmodules': " + e.getMessage(), e);
    }
    Map<String, String> urls = new TreeMap<>();
    for (String name : config.getSubsections("submodule")) {
      String path = config.getString("submodule", name, "path");
      String url = config.getString("submodule", name, "url");
      if (path != null) {
        urls.put(canonical(path), url == null ? "" : url);
      }
    }
    return urls;
  }

  /** As in Nix, a path never leads above the root. */
  private static String canonical(String path) {
    Deque<String> parts = new ArrayDeque<>();
    for (String part : path.split("/", -1)) {
      if (part.equals("..")) {
        parts.pollLast();
      } else if (!part.isEmpty() && !part.equals(".")) {
        parts.add(part);
      }
    }
    return String.join("/", parts);
  }
}
