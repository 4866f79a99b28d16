openapi: 3.0.3
info:
  title: mcxloc location management server
  version: "1"
  description: >
    The operator's view of one server. Neither the policy nor a user's sharing list applies to it, and each read is put
    in the audit record first. An unknown query parameter is an error. Times are RFC 3339, and identities are sip or tel URIs.
  license: {name: Apache-2.0}
servers: [{url: /}]
security: [{token: []}, {}]
paths:
  /v1/status:
    get:
      operationId: status
      summary: Who the server is, and whether it is well
      responses:
        "200":
          description: The status.
          content:
            application/json:
              schema:
                type: object
                required: [identity, time, tracing]
                properties:
                  identity: {type: string}
                  time: {type: string, format: date-time}
                  trouble: {type: string, description: Why it is not ready.}
                  tracing: {type: boolean}
                  tiles: {type: string}
                  attribution: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /v1/locations:
    get:
      operationId: locations
      summary: The latest location of each device
      description: With no parameter, everyone's. While a group's members are not confirmed, the answer is 503.
      parameters:
        - $ref: "#/components/parameters/users"
        - $ref: "#/components/parameters/groups"
        - $ref: "#/components/parameters/aliases"
      responses:
        "200":
          description: A feature for each device, in the order of users.
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/Collection"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/events:
    get:
      operationId: events
      summary: The latest locations, and then each change, as server-sent events
      description: |
        | Event | Data | Says |
        |---|---|---|
        | `locations` | a Collection | the state, and after `ready` the new reports in order; one that is `late` is not the device's latest |
        | `ready` | `{"time"}` | the state is complete |
        | `status` | `{"target", "result"}` | a group's members are confirmed (`ok`), in doubt (`pending`), or it is gone (`refused`) |
        | `gone` | `{"user"}` | a user has left the groups, or was erased |
        | `skipped` | `{"count"}` | the reader was slow, and got only each device's latest and the emergencies |
        | `time` | `{"time"}` | nothing; it comes every 5 s, so that silence means a dead stream |
      parameters:
        - $ref: "#/components/parameters/users"
        - $ref: "#/components/parameters/groups"
        - $ref: "#/components/parameters/aliases"
      responses:
        "200":
          description: The stream. A reader that connects again gets the state again.
          content:
            text/event-stream: {schema: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /v1/history:
    get:
      operationId: history
      summary: A user's stored fixes
      description: It asks no device. GeoJSON and GPX come oldest first, and CSV newest first.
      parameters:
        - {name: user, in: query, required: true, schema: {type: string}}
        - {name: start, in: query, description: The earliest time of measurement., schema: {type: string, format: date-time}}
        - {name: end, in: query, description: The latest time of measurement., schema: {type: string, format: date-time}}
        - {name: count, in: query, description: Only the newest so many reports., schema: {type: integer, minimum: 0}}
        - {name: format, in: query, schema: {type: string, enum: [geojson, gpx, csv], default: geojson}}
      responses:
        "200":
          description: The history. One that cannot be sent whole ends with a broken connection.
          content:
            application/geo+json: {schema: {$ref: "#/components/schemas/Collection"}}
            application/gpx+xml: {schema: {type: string}}
            text/csv: {schema: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /v1/subscriptions:
    get:
      operationId: subscriptions
      summary: The running subscriptions
      parameters:
        - {name: user, in: query, description: "Only those of this subscriber, or that name this target.", schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 0}}
      responses:
        "200":
          description: In the order of subscribers.
          content:
            application/json:
              schema:
                type: object
                required: [total, subscriptions]
                properties:
                  total: {type: integer}
                  subscriptions: {type: array, items: {$ref: "#/components/schemas/Subscription"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/groups:
    get:
      operationId: groups
      summary: The groups and aliases that the server follows now
      responses:
        "200":
          description: A group is followed while a subscription, a trigger or an event stream names it.
          content:
            application/json:
              schema:
                type: object
                required: [groups]
                properties:
                  groups: {type: array, items: {$ref: "#/components/schemas/Group"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/partners:
    get:
      operationId: partners
      summary: The partner systems
      responses:
        "200":
          description: In the order of domains.
          content:
            application/json:
              schema:
                type: object
                required: [partners]
                properties:
                  partners: {type: array, items: {$ref: "#/components/schemas/Partner"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/audit:
    get:
      operationId: audit
      summary: Who asked for whose location, newest first
      parameters:
        - {name: user, in: query, description: Only entries that name this identity., schema: {type: string}}
        - {name: before, in: query, description: The "next" of the page before., schema: {type: integer}}
        - {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 1000, default: 100}}
      responses:
        "200":
          description: One page. It may be short or empty, and more follows as long as there is a "next".
          content:
            application/json:
              schema:
                type: object
                required: [entries]
                properties:
                  entries: {type: array, items: {$ref: "#/components/schemas/AuditEntry"}}
                  next: {type: integer}
        default: {$ref: "#/components/responses/Error"}
  /v1/trace:
    get:
      operationId: trace
      summary: The last SIP messages, while tracing is on
      parameters:
        - {name: user, in: query, description: "Only those that name this identity, and their answers.", schema: {type: string}}
        - {name: call_id, in: query, schema: {type: string}}
        - {name: after, in: query, description: Only those with a higher id., schema: {type: integer}}
        - {name: limit, in: query, description: The newest so many., schema: {type: integer, minimum: 0, maximum: 5000, default: 500}}
      responses:
        "200":
          description: Oldest first.
          content:
            application/json:
              schema:
                type: object
                required: [tracing, messages]
                properties:
                  tracing: {type: boolean}
                  oldest: {type: integer, description: "The lowest id that is still kept, if any is."}
                  messages: {type: array, items: {$ref: "#/components/schemas/Message"}}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: switchTrace
      summary: Turn tracing on or off; off forgets the messages
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/Tracing"}}
      responses:
        "200":
          description: As it now is.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Tracing"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/trace/{id}:
    get:
      operationId: traced
      summary: One message, raw and decoded, without its secrets
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer}}
      responses:
        "200":
          description: The message.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Message"
                  - type: object
                    required: [raw, reading]
                    properties:
                      raw: {type: string}
                      reading: {type: object, description: What "mcxloc decode --json" prints.}
        default: {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      responses:
        "200": {description: The text format.}
        default: {$ref: "#/components/responses/Error"}
  /healthz:
    get:
      operationId: healthz
      summary: Whether the process answers
      security: []
      responses:
        "200": {description: It does.}
  /readyz:
    get:
      operationId: readyz
      summary: Whether reports are being taken
      security: []
      responses:
        "200": {description: They are.}
        "503": {description: The text says why not.}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "Needed if the server has one, as it must off loopback."}
  parameters:
    users: {name: user, in: query, schema: {type: array, items: {type: string}}}
    groups: {name: group, in: query, schema: {type: array, items: {type: string}}}
    aliases: {name: alias, in: query, schema: {type: array, items: {type: string}}}
  responses:
    Error:
      description: "400 for a bad parameter, 401 without the token, 403 for another Host or Origin, 404, or 503 with Retry-After."
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: {type: string}}}
  schemas:
    Tracing: {type: object, required: [tracing], properties: {tracing: {type: boolean}}}
    Result: {type: string, enum: [ok, pending, refused, unreachable, timeout]}
    Names: {type: array, items: {type: string}}
    Collection:
      type: object
      required: [type, features]
      properties:
        type: {type: string, enum: [FeatureCollection]}
        features:
          type: array
          items:
            type: object
            required: [type, geometry, properties]
            properties:
              type: {type: string, enum: [Feature]}
              geometry:
                type: object
                nullable: true
                description: Null for a fix without coordinates.
                properties:
                  type: {type: string, enum: [Point]}
                  coordinates: {type: array, items: {type: number}, description: Longitude and latitude.}
              properties: {$ref: "#/components/schemas/Location"}
    Set:
      type: object
      properties:
        time: {type: string, format: date-time, description: Of measurement.}
        time_of_receipt: {type: boolean, description: The report had no credible time.}
        latitude: {type: number}
        longitude: {type: number}
        altitude: {type: integer, description: Metres above the WGS 84 ellipsoid.}
        accuracy: {type: number, description: Metres.}
        vertical_accuracy: {type: number, description: Metres.}
        speed: {type: number, description: Metres a second.}
        bearing: {type: number, description: Degrees from north.}
        ecgi: {type: string}
        ncgi: {type: string}
        neighbour_ecgis: {$ref: "#/components/schemas/Names"}
        neighbour_ncgis: {$ref: "#/components/schemas/Names"}
        mbms_sais: {type: array, items: {type: integer}}
        mbsfn_area: {type: integer}
        mbs_area: {type: string}
        inter_rat: {type: string}
        alias: {type: string}
        encrypted: {$ref: "#/components/schemas/Names"}
    Location:
      allOf:
        - $ref: "#/components/schemas/Set"
        - type: object
          required: [type, user, device, service, emergency, received]
          properties:
            type: {type: string, enum: [location]}
            user: {type: string}
            device: {type: string, description: Tells a user's devices apart.}
            label: {type: string}
            ids: {type: array, items: {type: object, properties: {id: {type: string}, alias: {type: string}}}}
            groups: {$ref: "#/components/schemas/Names"}
            affiliation: {$ref: "#/components/schemas/Names"}
            service: {type: string, enum: [mcptt, mcdata, mcvideo]}
            emergency: {type: boolean}
            late: {type: boolean, description: It is not the device's latest.}
            recovered: {type: boolean, description: "It came as history, and was never live."}
            history_indicator: {type: boolean}
            triggers: {$ref: "#/components/schemas/Names"}
            request: {type: string}
            received: {type: string, format: date-time}
            claimed_time: {type: string, format: date-time, description: A time in the future that the report claimed.}
            further: {type: array, items: {$ref: "#/components/schemas/Set"}}
    Subscription:
      type: object
      required: [subscriber, call_id, service, interval, expires, targets, users, queued]
      properties:
        subscriber: {type: string}
        call_id: {type: string}
        service: {type: string}
        interval: {type: integer, description: Seconds; 0 is each report at once.}
        expires: {type: string, format: date-time}
        users: {type: integer, description: How many the targets stand for.}
        queued: {type: integer, description: Reports and statuses that it has yet to take.}
        node: {type: string, description: "In a cluster, the node that notifies it."}
        targets:
          type: array
          items:
            type: object
            required: [id, kind, result]
            properties:
              id: {type: string}
              kind: {type: string, enum: [user, group, alias]}
              label: {type: string}
              result: {$ref: "#/components/schemas/Result"}
    Group:
      type: object
      required: [id, kind, result, members]
      properties:
        id: {type: string}
        kind: {type: string, enum: [group, alias]}
        result: {$ref: "#/components/schemas/Result"}
        confirmed: {type: string, format: date-time}
        members: {$ref: "#/components/schemas/Names"}
    Partner:
      type: object
      required: [domain, identity, addresses, may, subscriptions, failing]
      properties:
        domain: {type: string}
        identity: {type: string}
        certificate: {type: string}
        may: {$ref: "#/components/schemas/Names"}
        subscriptions: {type: integer, description: That this server holds there.}
        failing: {type: integer, description: Those of them that are in doubt.}
        addresses:
          type: array
          items:
            type: object
            required: [address]
            properties:
              address: {type: string}
              up: {type: boolean, description: Only a partner with several addresses is probed.}
    AuditEntry:
      type: object
      required: [id, time, requester, action]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        requester: {type: string}
        client: {type: string, description: The address that read over HTTP. The requester is then the server itself.}
        action: {type: string}
        owner: {type: string}
        via: {type: string, description: The group or alias whose members are listed.}
        allowed: {$ref: "#/components/schemas/Names"}
        refused: {$ref: "#/components/schemas/Names"}
    Message:
      type: object
      required: [id, time, sent, local, remote, title, call_id, cseq, size, deviations]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        sent: {type: boolean}
        local: {type: string}
        remote: {type: string}
        peer: {type: string, description: The identity at the other end.}
        title: {type: string}
        status: {type: integer}
        call_id: {type: string}
        cseq: {type: string}
        size: {type: integer}
        deviations: {type: integer}
        unreadable: {type: boolean}
