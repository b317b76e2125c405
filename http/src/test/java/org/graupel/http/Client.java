package org.graupel.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.graupel.store.internal.settings.NixSettings;

/** Settings and variables for one download, and the warnings that it drew. */
final class Client {
  final Map<String, String> settings = new HashMap<>();
  final Map<String, String> environment = new HashMap<>();
  final List<String> warnings = new CopyOnWriteArrayList<>();

  FileTransfer open() {
    return new FileTransfer(new NixSettings(settings), environment, warnings::add);
  }

  String get(String url) throws InterruptedException {
    return send(Request.get(url));
  }

  String send(Request request) throws InterruptedException {
    try (FileTransfer fileTransfer = open()) {
      return fileTransfer.send(request, reply -> new String(reply.body().readAllBytes(), UTF_8));
    }
  }
}
