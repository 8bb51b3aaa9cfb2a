package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.configuration.Documents;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import io.vertx.core.http.HttpMethod;
import java.util.Map;

/** {@code service}: a service configuration as an object by key. */
public record ServiceRoutes(AdminApi api, Store store, Resolver resolver, Documents documents) {
  public void mount() {
    api.add(
        HttpMethod.GET,
        "/service",
        (caller, call) ->
            reply(
                resolver
                    .find(DocumentKind.SERVICE, selector(caller, call), store.homes())
                    .orElseThrow()),
        "organization");
    api.add(HttpMethod.PATCH, "/service", this::patch, "organization");
  }

  private Reply patch(Caller caller, Call call) {
    Map<?, ?> json = call.json();
    return reply(
        requireNonNull(
            documents
                .write(
                    caller,
                    DocumentKind.SERVICE,
                    selector(caller, call),
                    call.precondition(),
                    (current, tx) -> {
                      byte[] content = requireNonNull(current).content();
                      return ServiceCatalogue.update(
                          content, ValuesJson.patch(ServiceCatalogue.read(content), json));
                    })
                .document()));
  }

  private static Reply reply(StoredDocument document) {
    return Reply.json(200, ServiceCatalogue.read(document.content()).toJson())
        .withEtag(document.etag());
  }

  private static DocumentSelector selector(Caller caller, Call call) {
    return Resolver.serviceOf(AdminApi.organization(caller, call.parameters()));
  }
}
