package org.graupel.benchmarks;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.random.RandomGenerator;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreObject;
import org.graupel.store.Stores;

/**
 * A binary cache behind HTTPS on loopback, with one closure of small packages, signed and packed
 * with xz. It is served until the process exits.
 */
final class LoopbackCache {
  private static final int FILES_IN_PACKAGE = 4;
  private static final int WORDS_IN_FILE = 800;

  private final Path folder;
  private final SigningKey key = SigningKey.generate("bench-1");
  private final String top;

  private final HttpsServer server;
  private final Path certificate;

  LoopbackCache(Path scratch, int count) throws IOException, InterruptedException, BenchException {
    certificate = scratch.resolve("certificate.pem");
    folder = scratch.resolve("cache");
    try (Store cache = Stores.open("file://" + folder)) {
      List<StoreObject> objects = packages(cache.directory(), scratch, count);
      cache.add(objects);
      top = cache.directory().print(objects.getLast().path());
    }
    // Or each reply waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256);
    server.setHttpsConfigurator(
        new HttpsConfigurator(SelfSignedCertificate.forLoopback(certificate)));
    server.setExecutor(Executors.newCachedThreadPool());
    server.createContext("/", this::answer);
    server.start();
  }

  /** They are input-addressed, so that each signature must be checked. */
  private List<StoreObject> packages(StoreDirectory directory, Path scratch, int count)
      throws IOException {
    RandomGenerator random = new SplittableRandom(1);
    List<StoreObject> objects = new ArrayList<>();
    for (StoreObject node : StoreWorkloads.graph(directory, count)) {
      Path tree = scratch.resolve(node.path().name());
      for (int i = 0; i < FILES_IN_PACKAGE; i++) {
        Files.write(
            Files.createDirectories(tree.resolve("lib")).resolve("file-" + i),
            random.ints(WORDS_IN_FILE, 0, 5000).mapToObj(Integer::toString).toList());
      }
      NarSource nar = NarSource.of(tree);
      PathInfo info = PathInfo.of(node.path(), Nar.digest(nar), node.info().references());
      objects.add(new StoreObject(key.sign(directory, info), nar));
    }
    return objects;
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      Path file = Path.of(folder + exchange.getRequestURI().getPath()).normalize();
      if (file.startsWith(folder) && Files.isRegularFile(file)) {
        exchange.sendResponseHeaders(200, Files.size(file));
        Files.copy(file, exchange.getResponseBody());
      } else {
        exchange.sendResponseHeaders(404, -1);
      }
    }
  }

  /** What makes {@code nix-store} substitute the closure. */
  List<String> arguments() {
    return List.of(
        "--realise",
        top,
        "--substituters",
        url(),
        "--trusted-public-keys",
        key.publicText(),
        "--option",
        "ssl-cert-file",
        certificate.toString());
  }

  /** The same for {@link WarmSubstitution}. */
  Map<String, String> parameters() {
    return Map.of(
        "top", top, "url", url(), "key", key.publicText(), "certificate", certificate.toString());
  }

  private String url() {
    return "https://127.0.0.1:" + server.getAddress().getPort();
  }
}
