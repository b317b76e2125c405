package org.graupel.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.api.NixException;
import org.graupel.api.Value;
import org.graupel.store.Stores;

/**
 * An HTTP service on one loaded package set: {@code GET /git} answers with the derivation of {@code
 * git}. Each request is a fork. When a file of the set has changed, the set is loaded again.
 */
public final class PackageService implements AutoCloseable {
  private static final Evaluation.ForkOptions LIMITS =
      Evaluation.ForkOptions.DEFAULT.timeLimit(Duration.ofSeconds(30));

  /** One load of the set. It closes when it has been replaced and its last request has ended. */
  private static final class Generation {
    final Evaluation base;
    final Value packages;
    final AtomicInteger users = new AtomicInteger(1);

    Generation(Graupel nix, Path file) {
      base = nix.evaluation();
      try {
        packages = base.file(file).withArguments(Map.of("system", nix.system()));
      } catch (NixException e) {
        base.close();
        throw e;
      }
    }

    void release() {
      if (users.decrementAndGet() == 0) {
        base.close();
      }
    }
  }

  private final Graupel nix;
  private final Path file;
  private final HttpServer server;
  private Generation current;

  /** Serves the packages of this file on loopback. */
  public PackageService(Graupel nix, Path file, int port) throws IOException {
    this.nix = nix;
    this.file = file;
    current = new Generation(nix, file);
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.createContext("/", this::answer);
    server.start();
  }

  /** Takes the folder of Nixpkgs, and serves until the process is stopped. */
  public static void main(String[] args) throws IOException {
    Graupel nix = Graupel.open(Stores.open("dummy://"));
    System.out.println(
        "Try http://localhost:"
            + new PackageService(nix, Path.of(args[0]), 8080).port()
            + "/hello");
  }

  public int port() {
    return server.getAddress().getPort();
  }

  /** A busy service would ask once a second instead, since that takes some milliseconds. */
  private synchronized Generation acquire() {
    if (!current.base.isCurrent()) {
      Generation stale = current;
      current = new Generation(nix, file);
      stale.release();
    }
    current.users.incrementAndGet();
    return current;
  }

  private String derivationOf(String attribute) {
    Generation generation = acquire();
    try (Evaluation request = generation.base.fork(LIMITS)) {
      return request.value(generation.packages).select(attribute).get("drvPath").asString();
    } finally {
      generation.release();
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      int status = 200;
      String text;
      try {
        text = derivationOf(exchange.getRequestURI().getPath().substring(1));
      } catch (NixException e) {
        status = 400;
        text = String.valueOf(e.getMessage());
      }
      exchange.getResponseHeaders().set("Content-Type", "text/plain; charset=utf-8");
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write((text + "\n").getBytes(UTF_8));
    }
  }

  @Override
  public synchronized void close() {
    server.stop(0);
    current.release();
  }
}
