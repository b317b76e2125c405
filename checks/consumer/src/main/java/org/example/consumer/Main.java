package org.example.consumer;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.graalvm.polyglot.Context;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.Stores;

/** Uses what the one dependency gives, and prints what came of it. */
public final class Main {
  record Server(String host, int port) {}

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    switch (arguments[0]) {
      case "build" -> build(arguments[1]);
      case "extras" -> extras(Path.of(arguments[1]));
      case "polyglot" -> polyglot();
      case "jit" -> jit();
      default -> throw new IllegalArgumentException(arguments[0]);
    }
  }

  private static void build(String uri) throws Exception {
    try (Store store = Stores.open(uri);
        Graupel nix = Graupel.open(store);
        Evaluation evaluation = nix.evaluation()) {
      Value top = evaluation.resource(Main.class, "greeting.nix");
      Server server = top.get("server").as(Server.class);
      System.out.println(Files.readString(top.get("greeting").build()) + " " + server.port());
    }
  }

  private static void extras(Path folder) {
    try (Store cache = Stores.open("file://" + folder + "-cache?compression=zstd")) {
      System.out.println(Stores.addText(cache, "cached", Bytes.utf8("text"), Set.of()).name());
    } catch (StoreException e) {
      System.out.println(e.getMessage());
    }
    Configuration configuration = Configuration.safe().toBuilder().allowFiles(folder).build();
    try (Store store = Stores.open("memory://");
        Graupel nix = Graupel.open(store, configuration);
        Evaluation evaluation = nix.evaluation()) {
      System.out.println(evaluation.expression("fetchGit").call(folder).kind());
    } catch (NixException e) {
      System.out.println(e.getMessage());
    }
  }

  private static void polyglot() {
    try (Context context = Context.create("nix")) {
      System.out.println(context.eval("nix", "a: a * 7").execute(6).asInt());
    }
  }

  private static void jit() throws InterruptedException {
    try (Store store = Stores.open("dummy://");
        Graupel nix = Graupel.open(store)) {
      System.out.println(nix.status().jit());
    }
  }
}
