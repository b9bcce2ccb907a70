openapi: 3.1.0
info:
  title: Tokenplan
  description: Plans PROFIBUS networks. Times are microseconds (`_us`) or bit times (`_tbit`), rounded to the safe side. On loopback, a service without accounts asks for no token.
  license:
    name: MIT OR Apache-2.0
    identifier: MIT OR Apache-2.0
  version: 0.2.0
paths:
  /api/v1/account:
    get:
      tags:
      - access
      summary: See who you are
      operationId: account
      responses:
        '200':
          description: The caller.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Account'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/account/logout:
    post:
      tags:
      - access
      summary: Sign out
      operationId: log_out
      responses:
        '204':
          description: The session has ended.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
  /api/v1/account/password:
    post:
      tags:
      - access
      summary: Change your password
      operationId: change_password
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PasswordChange'
        required: true
      responses:
        '204':
          description: Your other sessions have ended.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
  /api/v1/account/tokens:
    get:
      tags:
      - access
      summary: List your tokens
      operationId: list_tokens
      responses:
        '200':
          description: Newest first; 100 at most.
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Token'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
    post:
      tags:
      - access
      summary: Make a token
      operationId: add_token
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TokenRequest'
        required: true
      responses:
        '201':
          description: The token.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewToken'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
  /api/v1/account/tokens/{id}:
    delete:
      tags:
      - access
      summary: Revoke a token, at once
      operationId: revoke_token
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '204':
          description: Revoked.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
  /api/v1/analyze:
    post:
      tags:
      - analysis
      summary: Analyse a plan
      description: 'A plan that misses a deadline is still answered with 200: read `schedulable`. Malformed input gives 400, an invalid plan 422, and one over 4 MiB 413.'
      operationId: analyze
      parameters:
      - name: witness
        in: query
        description: Also search for each stream's longest wait, as `witness_wait_us`. This takes up to a few seconds.
        required: false
        schema:
          type: boolean
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '200':
          description: The result.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Analysis'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/devices:
    get:
      tags:
      - devices
      summary: List the catalogue
      operationId: devices
      parameters:
      - name: search
        in: query
        description: Part of the vendor, the model, the file's name or the ident number in hex.
        required: false
        schema:
          type: string
      - name: page
        in: query
        description: Counted from 1.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 1000000
          minimum: 1
      - name: per_page
        in: query
        description: By default 50.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 200
          minimum: 1
      responses:
        '200':
          description: By vendor and model.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_DeviceSummary'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - devices
      summary: Add GSD files, or zips of them, to the catalogue
      description: If one file cannot be read, none is added.
      operationId: add_devices
      requestBody:
        content:
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
        required: true
      responses:
        '201':
          description: One entry per GSD file.
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/AddedDevice'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/devices/{id}:
    get:
      tags:
      - devices
      summary: Fetch a device
      operationId: device
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: With its modules.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Device'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - devices
      summary: Remove a device from the catalogue
      description: Plans keep the figures that they took from it.
      operationId: delete_device
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '204':
          description: Removed.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/devices/{id}/slave:
    post:
      tags:
      - devices
      summary: Work out a slave's fields from a device and its modules
      operationId: slave
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plugged'
        required: true
      responses:
        '200':
          description: A slave for a plan, but for its address.
          content:
            application/json:
              schema:
                type: object
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/import:
    post:
      tags:
      - files
      summary: Make a plan from STEP 7, AutomationML, CSV or xlsx files
      description: A STEP 7 V5 project comes as its zip archive, of up to 512 MiB. Several files of one bus are merged. Nothing is stored. Where the files leave the subnet, the baud rate or the master open, the answer is 422 with that parameter's name as the path.
      operationId: import
      parameters:
      - name: subnet
        in: query
        description: The PROFIBUS subnet to take, if a file has several
        required: false
        schema:
          type: string
      - name: baud
        in: query
        description: The baud rate in bit/s, if the files have none
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: master
        in: query
        description: The master's address, if a list has no column for it
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: column
        in: query
        description: What a list's column is, such as "Tx=output words" or "Cost=skip". Semicolons part several
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
        required: true
      responses:
        '200':
          description: A valid plan.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Imported'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/login:
    post:
      tags:
      - access
      summary: Sign in
      description: Only the routes under `/api/v1/account/` and changes to users need this; everywhere else a token will do.
      operationId: log_in
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Login'
        required: true
      responses:
        '204':
          description: The session is in a cookie.
          headers:
            Set-Cookie:
              schema:
                type: string
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /api/v1/plan.schema.json:
    get:
      tags:
      - service
      summary: The JSON Schema of a plan, for editors and generators
      operationId: plan_schema
      responses:
        '200':
          description: JSON Schema 2020-12.
          content:
            application/json:
              schema:
                type: object
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects:
    get:
      tags:
      - projects
      summary: List projects, most recently changed first
      operationId: list
      parameters:
      - name: search
        in: query
        description: Only projects whose name contains this, in any letter case.
        required: false
        schema:
          type: string
      - name: deleted
        in: query
        description: List deleted projects instead.
        required: false
        schema:
          type: boolean
      - name: page
        in: query
        description: Counted from 1.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 1000000
          minimum: 1
      - name: per_page
        in: query
        description: By default 50.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 200
          minimum: 1
      responses:
        '200':
          description: Each project's newest revision.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_RevisionSummary'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - projects
      summary: Store a plan as a new project
      operationId: create
      parameters:
      - name: note
        in: query
        description: One line on why this revision was made.
        required: false
        schema:
          type: string
          maxLength: 500
      - name: Idempotency-Key
        in: header
        description: 'Makes a retry safe: the same request with the same key gets the same project. Another request with that key gets 422.'
        required: false
        schema:
          type:
          - string
          - 'null'
          maxLength: 255
          minLength: 1
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '201':
          description: Its first revision.
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}:
    get:
      tags:
      - projects
      summary: Fetch a project's newest revision
      operationId: get
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: The plan and its result.
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    put:
      tags:
      - projects
      summary: Store a plan as the next revision
      description: Without `If-Match` the answer is 428. If someone else has saved since, it is 412.
      operationId: update
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: If-Match
        in: header
        description: The ETag of the revision that was edited.
        required: true
        schema:
          type: string
        example: '"1"'
      - name: note
        in: query
        description: One line on why this revision was made.
        required: false
        schema:
          type: string
          maxLength: 500
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '200':
          description: The new revision.
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - projects
      summary: Delete a project
      description: It can be brought back.
      operationId: delete
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: If-Match
        in: header
        description: Delete only if this is still the newest revision.
        required: false
        schema:
          type:
          - string
          - 'null'
      responses:
        '204':
          description: Deleted.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/import:
    post:
      tags:
      - files
      summary: Lay new files over a project's newest plan
      description: |-
        What the files state replaces the plan's values. Deadlines, other values and stations that they lack are kept.
        Nothing is stored: to save the result, `PUT` its plan with this answer's ETag as `If-Match`.
      operationId: import_again
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: subnet
        in: query
        description: The PROFIBUS subnet to take, if a file has several
        required: false
        schema:
          type: string
      - name: baud
        in: query
        description: The baud rate in bit/s, if the files have none
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: master
        in: query
        description: The master's address, if a list has no column for it
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
      - name: column
        in: query
        description: What a list's column is, such as "Tx=output words" or "Cost=skip". Semicolons part several
        required: false
        schema:
          type: string
      - name: remove
        in: query
        description: The addresses of stations to remove if the files do not have them, separated by commas.
        required: false
        schema:
          type: string
          pattern: ^([0-9]{1,3}(,[0-9]{1,3})*)?$
        example: 7,12
      requestBody:
        content:
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
        required: true
      responses:
        '200':
          description: The new plan and its differences.
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Update'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/recordings:
    get:
      tags:
      - recordings
      summary: List a project's recordings
      operationId: recordings
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: page
        in: query
        description: Counted from 1.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 1000000
          minimum: 1
      - name: per_page
        in: query
        description: By default 50.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 200
          minimum: 1
      responses:
        '200':
          description: Newest first.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_RecordingSummary'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - recordings
      summary: Compare a recording of the bus with a revision
      description: The measurements and contradictions are stored. The file and its process data are not.
      operationId: add_recording
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: revision
        in: query
        description: By default the newest.
        required: false
        schema:
          type: integer
          format: int64
          minimum: 1
      - name: baud
        in: query
        description: In bit/s. By default the file's own, or else the plan's.
        required: false
        schema:
          type: integer
          format: int32
          minimum: 0
        example: 1500000
      - name: name
        in: query
        description: What to call it. By default the file's name.
        required: false
        schema:
          type: string
      requestBody:
        content:
          application/octet-stream:
            schema:
              $ref: '#/components/schemas/File'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/Files'
        required: true
      responses:
        '201':
          description: The comparison.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComparedRecording'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/recordings/{recording}:
    get:
      tags:
      - recordings
      summary: Get a recording's measurements and contradictions
      operationId: recording
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: recording
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: The comparison.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComparedRecording'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    delete:
      tags:
      - recordings
      summary: Delete a recording, also from the links that show it
      operationId: delete_recording
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: recording
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '204':
          description: Deleted.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/recordings/{recording}/compare:
    post:
      tags:
      - recordings
      summary: Compare a stored recording with the newest revision
      operationId: compare_recording_again
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: recording
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '201':
          description: A new comparison.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComparedRecording'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/recordings/{recording}/cures/{n}:
    post:
      tags:
      - recordings
      summary: Save the cure of one contradiction as a new revision
      description: '`n` counts the contradictions from 0. The answer is 412 unless the compared revision is still the newest.'
      operationId: cure_contradiction
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: recording
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int32
          minimum: 0
        example: 0
      responses:
        '201':
          description: The comparison with the new revision.
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComparedRecording'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions:
    get:
      tags:
      - projects
      summary: List a project's revisions, newest first
      operationId: revisions
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: page
        in: query
        description: Counted from 1.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 1000000
          minimum: 1
      - name: per_page
        in: query
        description: By default 50.
        required: false
        schema:
          type: integer
          format: int32
          maximum: 200
          minimum: 1
      responses:
        '200':
          description: Without plans and results.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page_RevisionSummary'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}:
    get:
      tags:
      - projects
      summary: Fetch a past revision
      operationId: revision
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: The plan and its result, as stored.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}/compare/{m}:
    get:
      tags:
      - projects
      summary: Compare two revisions
      operationId: compare
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: m
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: From revision n to revision m.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}/duplicate:
    post:
      tags:
      - projects
      summary: Copy a revision into a new project
      operationId: duplicate
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '201':
          description: The new project.
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}/plan:
    get:
      tags:
      - files
      summary: Download a plan
      description: Each format can be imported again without loss.
      operationId: plan_file
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: format
        in: query
        description: JSON by default.
        required: false
        schema:
          type: string
          description: A format for a plan.
          enum:
          - json
          - yaml
          - csv
          - xlsx
      responses:
        '200':
          description: The file.
          content:
            '*/*': {}
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}/report:
    get:
      tags:
      - files
      summary: Download a report as one self-contained HTML file
      operationId: report_file
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: The file.
          content:
            text/html: {}
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}/restore:
    post:
      tags:
      - projects
      summary: Save a past plan as the next revision
      operationId: restore
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: If-Match
        in: header
        description: The ETag of the newest revision.
        required: true
        schema:
          type: string
        example: '"1"'
      responses:
        '200':
          description: The new revision.
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/revisions/{n}/schedule:
    get:
      tags:
      - files
      summary: Download the schedule of the IP flows, for firmware
      operationId: schedule
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: n
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: format
        in: query
        description: JSON by default; `c` is a C header and `st` IEC 61131-3 structured text.
        required: false
        schema:
          type: string
          description: A format for the schedule.
          enum:
          - json
          - csv
          - c
          - st
      responses:
        '200':
          description: The file.
          content:
            application/json: {}
            text/csv: {}
            text/plain: {}
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/shares:
    get:
      tags:
      - sharing
      summary: List a project's links
      operationId: shares
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: Newest first; 200 at most.
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Share'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - sharing
      summary: Make a read-only link to one revision's report
      operationId: share
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      requestBody:
        content:
          application/json:
            schema:
              oneOf:
              - $ref: '#/components/schemas/ShareRequest'
              - type: 'null'
      responses:
        '201':
          description: The link.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewShare'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/shares/{share}:
    delete:
      tags:
      - sharing
      summary: Revoke a link, at once
      operationId: revoke_share
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      - name: share
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '204':
          description: Revoked.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/projects/{id}/undelete:
    post:
      tags:
      - projects
      summary: Bring a deleted project back
      operationId: undelete
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: integer
          format: int64
        example: 1
      responses:
        '200':
          description: Its newest revision.
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Project'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/rates:
    post:
      tags:
      - analysis
      summary: Analyse a plan at every standard baud rate
      operationId: rates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '200':
          description: Slowest first; empty for a plan without a baud rate.
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/RateResult'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/simulate:
    post:
      tags:
      - analysis
      summary: Simulate a plan with random traffic
      description: A run of more than 50 million token passes and message cycles is refused with 422.
      operationId: simulate
      parameters:
      - name: profile
        in: query
        description: fifo, edf, constrained or rotating_ring; by default the plan's or the recommended one
        required: false
        schema:
          type: string
          description: How masters order and limit their traffic.
          enum:
          - fifo
          - edf
          - constrained
          - rotating_ring
      - name: duration
        in: query
        description: Bus time to simulate, such as `30 s`; by default 10 s
        required: false
        schema:
          type: string
        example: 2 s
      - name: load
        in: query
        description: Percent of the planned traffic, from 1 to 100 (the default)
        required: false
        schema:
          type: integer
          format: int32
          maximum: 100
          minimum: 1
      - name: seed
        in: query
        description: The same seed gives the same run; by default 1
        required: false
        schema:
          type: integer
          format: uint64
          minimum: 0
      - name: cycles
        in: query
        description: How long message cycles take
        required: false
        schema:
          type: string
          description: How long message cycles take.
          enum:
          - typical
          - longest
          - varied
      - name: faults
        in: query
        description: Whether the plan's faults strike; by default they do
        required: false
        schema:
          type: boolean
      - name: disturbance
        in: query
        description: 'One to inject: token_lost, master_vanishes, visitor, diagnosis_storm or slaves_restart'
        required: false
        schema:
          type: string
          description: A rare event. They are worked out one at a time.
          enum:
          - token_lost
          - master_vanishes
          - visitor
          - diagnosis_storm
          - slaves_restart
      - name: visits
        in: query
        description: How many opening token visits to list as events, up to 10,000; by default 100
        required: false
        schema:
          type: integer
          format: int32
          maximum: 10000
          minimum: 0
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '200':
          description: What the run measured, beside the bounds.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Simulation'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/template:
    get:
      tags:
      - files
      summary: Download a template to fill in and import
      operationId: template
      parameters:
      - name: format
        in: query
        description: JSON by default.
        required: false
        schema:
          type: string
          description: A format for a plan.
          enum:
          - json
          - yaml
          - csv
          - xlsx
      responses:
        '200':
          description: The file.
          content:
            '*/*': {}
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/users:
    get:
      tags:
      - access
      summary: List users
      operationId: users
      responses:
        '200':
          description: By name; 1000 at most.
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/User'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
    post:
      tags:
      - access
      summary: Add a user
      operationId: add_user
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewUser'
        required: true
      responses:
        '201':
          description: The user.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
  /api/v1/users/{name}:
    delete:
      tags:
      - access
      summary: Remove a user, with their sessions and tokens
      operationId: remove_user
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: commissioning
      responses:
        '204':
          description: Removed.
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
    patch:
      tags:
      - access
      summary: Set a user's role or password
      operationId: change_user
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
        example: commissioning
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/UserChange'
        required: true
      responses:
        '200':
          description: The user.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - session: []
  /api/v1/what-if:
    post:
      tags:
      - analysis
      summary: See how far a plan can be pushed
      operationId: what_if
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '200':
          description: Slack against T_TR, the shortest deadlines, and the room for more slaves.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WhatIf'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/witness:
    post:
      tags:
      - analysis
      summary: Find the run in which one stream waits longest
      operationId: witness
      parameters:
      - name: stream
        in: query
        description: The master's address and the name of a high-priority stream or slave.
        required: true
        schema:
          type: string
        example: 2:Drive
      - name: profile
        in: query
        description: By default the plan's, or the recommended one.
        required: false
        schema:
          type: string
          description: How masters order and limit their traffic.
          enum:
          - fifo
          - edf
          - constrained
          - rotating_ring
      - name: faults
        in: query
        description: Whether the plan's faults strike; by default they do.
        required: false
        schema:
          type: boolean
      - name: disturbance
        in: query
        description: One to inject. A result's `disturbances` name the slave that waits longest in each.
        required: false
        schema:
          type: string
          description: A rare event. They are worked out one at a time.
          enum:
          - token_lost
          - master_vanishes
          - visitor
          - diagnosis_storm
          - slaves_restart
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Plan'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Plan'
        required: true
      responses:
        '200':
          description: A legal run; `focus` is the wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trace'
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /healthz:
    get:
      tags:
      - service
      summary: Whether the service is running
      operationId: health
      responses:
        '200':
          description: It is.
          content:
            text/plain:
              schema:
                type: string
              example: ok
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
  /metrics:
    get:
      tags:
      - service
      summary: Prometheus metrics
      description: Without `--metrics` the answer is 404.
      operationId: metrics
      responses:
        '200':
          description: Requests and their durations, by route.
          content:
            application/openmetrics-text: {}
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /openapi.yaml:
    get:
      tags:
      - service
      summary: This description
      operationId: openapi
      responses:
        '200':
          description: OpenAPI 3.1.
          content:
            application/yaml: {}
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /readyz:
    get:
      tags:
      - service
      summary: Whether the service can read its database
      operationId: readiness
      responses:
        '200':
          description: It can.
          content:
            text/plain:
              schema:
                type: string
              example: ok
        4XX:
          description: Refused; `errors` names each place and cause.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        5XX:
          description: Not possible now; see `Retry-After`.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - {}
components:
  schemas:
    AbsentStation:
      type: object
      description: A station that was added by hand, or that the PLC's project no longer has. Nothing tells which.
      required:
      - address
      - title
      - is_removed
      properties:
        address:
          type: integer
          format: int64
          description: Its station address.
          minimum: 0
        title:
          type: string
          description: Such as `slave 5 “Drive”`.
        is_removed:
          type: boolean
          description: It is kept unless it was named for removal, since one station too many only lengthens the bounds.
    Account:
      type: object
      description: Who the caller is.
      required:
      - role
      - read_only
      properties:
        name:
          type:
          - string
          - 'null'
          description: Null on a service without accounts.
        role:
          $ref: '#/components/schemas/Role'
        read_only:
          type: boolean
    AcyclicTraffic:
      type: object
      description: A master's requests that are not part of polling, starting or finding stations.
      required:
      - first_seen_us
      - request_bytes
      - response_bytes
      properties:
        first_seen_us:
          $ref: '#/components/schemas/Micros'
          description: When it first appears.
        request_bytes:
          type: integer
          format: int32
          description: The longest request.
          minimum: 0
        response_bytes:
          type: integer
          format: int32
          description: The longest reply.
          minimum: 0
    AddedDevice:
      type: object
      description: A device that is now in the catalogue.
      required:
      - id
      - file_name
      - title
      - warnings
      properties:
        id:
          type: integer
          format: int64
        file_name:
          type: string
        title:
          type: string
        warnings:
          type: array
          items:
            type: string
          description: Faults in its file that affect timing.
    Admission:
      type: object
      description: One further flow that fits while every present offset stays as it is.
      required:
      - period_cycles
      - offset
      - cycle_us
      properties:
        period_cycles:
          type: integer
          format: int64
          description: Its period in dispatcher cycles.
          minimum: 0
        offset:
          type: integer
          format: int64
          description: The offset at which it fits.
          minimum: 0
        cycle_us:
          $ref: '#/components/schemas/Micros'
          description: The most bus time that one of its turns may take.
        bit_rate:
          type:
          - integer
          - 'null'
          format: int64
          description: What that carries in fragments of 240 bytes, in bit/s; null without a baud rate.
          minimum: 0
    Allocation:
      type: object
      description: One master's share of a dispatcher cycle.
      required:
      - address
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        dph_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'T_DPH: high-priority streams and slaves.'
          - type: 'null'
        dpl_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'T_DPL: low-priority streams with deadlines.'
          - type: 'null'
        iph_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'T_IPH: guaranteed IP flows.'
          - type: 'null'
        best_effort_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Low-priority streams without deadlines.
          - type: 'null'
        total_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'T_MA: the sum.'
          - type: 'null'
    Analysis:
      type: object
      description: The verdict on a plan, with every figure behind it.
      required:
      - schedulable
      - profile
      - ttr_us
      - findings
      - profiles
      - published
      - iph
      properties:
        outcome:
          $ref: '#/components/schemas/Outcome'
          description: |-
            The verdict. Only `holds` says that the plan's limits were checked and are kept as the plant is set.
            A result that an earlier release stored has none in its JSON; the project that it belongs to does.
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
          description: What was checked, what failed, and what could not be checked and why.
        schedulable:
          type: boolean
          description: False if any finding is an error. It is true also where there was nothing to check.
        profile:
          $ref: '#/components/schemas/Profile'
          description: The plan's profile, or the recommended one.
        ttr_us:
          $ref: '#/components/schemas/Micros'
          description: The T_TR that the verdict holds for.
        ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
          description: The same in whole bit times; null without a baud rate.
        findings:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
          description: What is wrong or unwise under the chosen profile, errors first.
        profiles:
          type: object
          description: Every profile that the plan has the data for.
          additionalProperties:
            $ref: '#/components/schemas/ProfileResult'
          propertyNames:
            type: string
            description: How masters order and limit their traffic.
            enum:
            - fifo
            - edf
            - constrained
            - rotating_ring
        published:
          $ref: '#/components/schemas/Published'
          description: The papers' figures at `ttr_us`, for comparison only.
        bus:
          oneOf:
          - $ref: '#/components/schemas/BusParameters'
            description: The parameters to enter in a master; null without a baud rate.
          - type: 'null'
        iph:
          type: array
          items:
            $ref: '#/components/schemas/Schedule'
          description: The schedule of each master that has IP flows.
        dispatcher:
          oneOf:
          - $ref: '#/components/schemas/DispatcherPlan'
            description: How the dispatcher cycle is shared; null if there is none.
          - type: 'null'
        faults:
          oneOf:
          - $ref: '#/components/schemas/FaultTolerance'
            description: How much interference the plan survives; null without a fault model.
          - type: 'null'
        pa:
          oneOf:
          - $ref: '#/components/schemas/PaResult'
            description: PA segments and links; absent in a plan without PROFIBUS PA.
          - type: 'null'
        disturbances:
          type: array
          items:
            $ref: '#/components/schemas/DisturbanceResult'
          description: What each rare event does to the polls; empty without slaves.
        hardening:
          oneOf:
          - $ref: '#/components/schemas/Hardening'
            description: For a plan that holds, but whose watchdogs a disturbance can trip. Null if there is nothing to gain, or no setting helps.
          - type: 'null'
        chains:
          type: array
          items:
            $ref: '#/components/schemas/ChainResult'
          description: The reaction time of each of the plan's chains.
        safety:
          type: array
          items:
            $ref: '#/components/schemas/SafetyResult'
          description: The F_WD_Time of each PROFIsafe slave. Tokenplan is not a certified safety tool.
        constant_cycle:
          oneOf:
          - $ref: '#/components/schemas/ConstantCycle'
            description: Whether the worst round fits in the constant bus cycle; absent without one.
          - type: 'null'
        bounds_edition:
          type: integer
          format: int32
          description: Rises when bounds are corrected, so that a stored result can be told to be outdated. Results without it count as 0.
          minimum: 0
    BusParameters:
      type: object
      description: What to enter in a master, and the cycle that follows.
      required:
      - baud
      - ring_latency_us
      - gap_cycle_us
      - slot_time_tbit
      - min_tsdr_tbit
      - max_tsdr_tbit
      - setup_time_tbit
      - quiet_time_tbit
      - idle_time_tbit
      - min_slave_interval_tbit
      - max_retries
      - hsa
      - gap_factor
      - line_delay_us
      properties:
        baud:
          type: integer
          format: int64
          description: In bit/s.
        dp_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'The fault-free cycle with every reply at its latest: one attempt per slave, a token pass and a GAP poll per master, and processing time.'
          - type: 'null'
        usual_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The cycle that an analyser would measure, with DP slaves replying after 32 bit times; never a bound. Absent without slaves.
          - type: 'null'
        rule_of_thumb_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Felser's estimate of that cycle, or Pepperl+Fuchs' for a PA bus; never a bound. Null without slaves.
          - type: 'null'
        ring_latency_us:
          $ref: '#/components/schemas/Micros'
          description: One round of the token on an idle bus.
        gap_cycle_us:
          $ref: '#/components/schemas/Micros'
          description: One GAP poll.
        token_recovery_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The silence after which a lost token is claimed.
          - type: 'null'
        slot_time_tbit:
          type: integer
          format: int64
          description: T_SL
        min_tsdr_tbit:
          type: integer
          format: int64
          description: min T_SDR
        max_tsdr_tbit:
          type: integer
          format: int64
          description: max T_SDR, the slowest station's included.
        setup_time_tbit:
          type: integer
          format: int64
          description: T_SET
        quiet_time_tbit:
          type: integer
          format: int64
          description: T_QUI
        idle_time_tbit:
          type: integer
          format: int64
          description: T_ID1
        min_slave_interval_tbit:
          type: integer
          format: int64
          description: The least time between two polls of one slave.
        max_retries:
          type: integer
          format: int64
          description: The retry limit.
        hsa:
          type: integer
          format: int64
          description: The highest station address.
        gap_factor:
          type: integer
          format: int64
          description: The GAP update factor.
        line_delay_us:
          $ref: '#/components/schemas/Micros'
          description: T_TD, one way.
        watchdog:
          oneOf:
          - $ref: '#/components/schemas/WatchdogSetting'
            description: A watchdog time that suits every slave; null without slaves or without a bound.
          - type: 'null'
        installed:
          oneOf:
          - $ref: '#/components/schemas/InstalledSettings'
            description: What the master's project has now, if the plan says.
          - type: 'null'
    ChainPart:
      type: object
      description: One step of a chain.
      required:
      - kind
      - typical_us
      properties:
        kind:
          $ref: '#/components/schemas/ChainPartKind'
          description: Which step it is.
        typical_us:
          $ref: '#/components/schemas/Micros'
          description: Its part of the typical time.
        guaranteed_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its part of the guaranteed time; null if it has no bound.
          - type: 'null'
    ChainPartKind:
      type: string
      description: The steps of a chain, in their order.
      enum:
      - input_delay
      - input_link
      - input_poll
      - input_wait
      - input_copy
      - task
      - output_copy
      - output_poll
      - output_wait
      - output_link
      - output_delay
    ChainResult:
      type: object
      description: The time from a sensor to an actuator.
      required:
      - name
      - input_slave
      - output_slave
      - typical_us
      - holds
      - parts
      properties:
        name:
          type: string
          description: The chain's name.
        input_slave:
          type: string
          description: The name of its input slave.
        output_slave:
          type: string
          description: The name of its output slave.
        reaction_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The guaranteed time in operation, if diagnoses are added to the polls. Null if there is no bound.
          - type: 'null'
        with_skipped_polls_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The same if a diagnosis replaces a poll of each slave. Absent if the plan allows for no diagnoses, or there is no bound.
          - type: 'null'
        typical_us:
          $ref: '#/components/schemas/Micros'
          description: An estimate of the mean on a quiet bus. It is no bound.
        deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its deadline, if it has one.
          - type: 'null'
        slack_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The deadline less `reaction_us`.
          - type: 'null'
        holds:
          type: boolean
          description: Whether `reaction_us` keeps the deadline; true without one.
        parts:
          type: array
          items:
            $ref: '#/components/schemas/ChainPart'
          description: What the guaranteed and the typical time are made of, from sensor to actuator.
    Change:
      type: object
      description: One difference between two plans.
      required:
      - place
      properties:
        place:
          type: string
          description: Such as `master 2, slave 5, deadline`.
        before:
          type:
          - string
          - 'null'
          description: Null for something added.
        after:
          type:
          - string
          - 'null'
          description: Null for something removed.
    Check:
      type: object
      description: One thing that was checked, or could not be.
      required:
      - subject
      - outcome
      - omitted
      - findings
      properties:
        subject:
          $ref: '#/components/schemas/Subject'
          description: What it is about.
        outcome:
          $ref: '#/components/schemas/Outcome'
          description: How it came out.
        count:
          type:
          - integer
          - 'null'
          description: How many deadlines, watchdogs, flows or slaves it covers; null for a subject that is not counted.
          minimum: 0
        omitted:
          type: boolean
          description: Whether the plan leaves the data out, and so does not ask for the check. It then does not count towards the verdict.
        reason:
          type:
          - string
          - 'null'
          description: Why it is conditional or unchecked, in a sentence.
        findings:
          type: array
          items:
            type: string
          description: The codes of the findings that decide it.
    ClassTotal:
      type: object
      description: The throughput of one class of traffic.
      required:
      - class
      - count
      - busy_us
      properties:
        class:
          type: string
          description: |-
            `high`, `low`, `ip_flows`, `upkeep` (poll lists, live lists, GAP polls, diagnoses and Global_Control), `token` (passes and time-outs) or,
            in a plan with `ip` streams, `ip_best_effort`.
        count:
          type: integer
          format: int64
          description: Cycles or passes.
          minimum: 0
        busy_us:
          $ref: '#/components/schemas/Micros'
          description: The bus time that they took.
    ComparedRecording:
      allOf:
      - $ref: '#/components/schemas/RecordingSummary'
      - type: object
        required:
        - contradictions
        - measurement
        properties:
          contradictions:
            type: array
            items:
              $ref: '#/components/schemas/Contradiction'
            description: Empty if the bus kept to the plan.
          measurement:
            $ref: '#/components/schemas/Measurement'
      description: What a recording shows, and where it contradicts a revision.
    Comparison:
      type: object
      description: What changed between two revisions, and what that did.
      required:
      - changes
      - before
      - after
      - streams
      properties:
        changes:
          type: array
          items:
            $ref: '#/components/schemas/Change'
        before:
          $ref: '#/components/schemas/Verdict'
        after:
          $ref: '#/components/schemas/Verdict'
        streams:
          type: array
          items:
            $ref: '#/components/schemas/StreamChange'
          description: Streams and slaves whose slack or response differs, tightest first.
    ConstantCycle:
      type: object
      description: Whether the worst round fits in the constant cycle, and what it is made of.
      required:
      - master
      - cycle_us
      - fits
      - parts
      properties:
        master:
          type: integer
          format: int32
          description: The address of the master that keeps the cycle.
          minimum: 0
        cycle_us:
          $ref: '#/components/schemas/Micros'
          description: T_DP, as the plan states it.
        fits:
          type: boolean
          description: Whether every cycle ends in time.
        round_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The worst round, which is the sum of `parts`; null if it has no bound.
          - type: 'null'
        shortest_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The shortest cycle that fits and that the isochronous slaves allow; null if there is none.
          - type: 'null'
        exchange_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'T_DX: from the start of a cycle to the end of its last poll, at the latest.'
          - type: 'null'
        parts:
          type: array
          items:
            $ref: '#/components/schemas/CyclePart'
          description: What the worst round holds, in the order in which it is sent. Parts that take no time are left out.
        isochronous:
          oneOf:
          - $ref: '#/components/schemas/IsochronousTimes'
            description: What to set for the isochronous slaves; absent if there are none, or no cycle suits them.
          - type: 'null'
    Contradiction:
      type: object
      description: Something that the recording shows and the plan rules out.
      required:
      - code
      - path
      - message
      - cure
      properties:
        code:
          type: string
          description: A stable name, such as `unplanned_master`.
        path:
          type: string
          description: The place in the plan.
        message:
          type: string
          description: What was seen, and what the plan allows.
        at_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: When it happened, from the start of the recording; null if it holds throughout.
          - type: 'null'
        cure:
          type: array
          items:
            $ref: '#/components/schemas/Edit'
          description: The changes that make the plan say what the bus does; empty if that takes judgement.
    CyclePart:
      type: object
      description: One part of the worst round.
      required:
      - kind
      - time_us
      properties:
        kind:
          $ref: '#/components/schemas/CyclePartKind'
          description: What takes the time.
        time_us:
          $ref: '#/components/schemas/Micros'
          description: How long, at most.
    CyclePartKind:
      type: string
      description: What takes time in a constant cycle.
      enum:
      - global_control
      - polls
      - diagnoses
      - retries
      - acyclic
      - other_masters
      - token_passes
      - pause
    Detail:
      type: string
      description: Finer kinds of event.
      enum:
      - ip_flow
      - poll_list
      - live_list
      - token_repeat
      - token_timeout
      - bit_error
      - burst
      - ip_best_effort
      - diagnosis
      - global_control
      - pause
      - parameter_broadcast
      - interval_wait
    Device:
      type: object
      description: What a GSD file says about a device's timing.
      required:
      - vendor
      - model
      - revision
      - baud_rates
      - max_tsdr
      - modular
      - modules
      - warnings
      properties:
        vendor:
          type: string
        model:
          type: string
        revision:
          type: string
        ident_number:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        baud_rates:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: In bit/s.
        max_tsdr:
          type: object
          description: In bit times, per supported rate that states one.
          additionalProperties:
            type: integer
            format: int32
            minimum: 0
          propertyNames:
            type: string
        min_slave_interval_us:
          type:
          - integer
          - 'null'
          format: int64
          minimum: 0
        modular:
          type: boolean
          description: If false, its modules are alternatives.
        max_modules:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        max_input_bytes:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        max_output_bytes:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        max_data_bytes:
          type:
          - integer
          - 'null'
          format: int32
          minimum: 0
        diagnosis_bytes:
          type:
          - integer
          - 'null'
          format: int32
          description: Its longest diagnosis, from 6 to 244. Null if the file does not say.
          minimum: 0
        outdated:
          type: boolean
          description: True if it entered the catalogue before diagnosis lengths were read. Adding its file again brings it up to date.
        modules:
          type: array
          items:
            $ref: '#/components/schemas/Module'
        slots:
          type: array
          items:
            $ref: '#/components/schemas/Slot'
          description: The places that must hold a module.
        master:
          oneOf:
          - $ref: '#/components/schemas/MasterDelays'
            description: Present if the device is a master, which cannot be made a slave.
          - type: 'null'
        isochronous:
          oneOf:
          - $ref: '#/components/schemas/IsochronousMode'
            description: Present if it can run in step with a constant bus cycle.
          - type: 'null'
        warnings:
          type: array
          items:
            type: string
          description: Faults in the file that affect timing.
    DeviceSummary:
      type: object
      description: A device in the catalogue, without its details.
      required:
      - id
      - file_name
      - vendor
      - model
      - revision
      - module_count
      - outdated
      - master
      properties:
        id:
          type: integer
          format: int64
        file_name:
          type: string
        vendor:
          type: string
        model:
          type: string
        revision:
          type: string
        ident_number:
          type:
          - integer
          - 'null'
          format: int64
        module_count:
          type: integer
          format: int64
        outdated:
          type: boolean
          description: True if it was added before diagnosis lengths were read. Adding its file again brings it up to date.
        master:
          type: boolean
          description: True of a master, which cannot be made a slave.
    Dispatch:
      type: object
      description: |-
        What one run of a dispatcher hands the bus from each of its queues, counting every cycle at its longest.

        Unless the plan has `dispatcher.traffic: all`, that is only IP fragments.
      required:
      - master
      - time_us
      - dph_us
      - dpl_us
      - iph_us
      - dp_best_effort_us
      - ip_best_effort_us
      properties:
        master:
          type: integer
          format: int32
          description: The master's address.
          minimum: 0
        time_us:
          $ref: '#/components/schemas/Micros'
          description: When it runs.
        dph_us:
          $ref: '#/components/schemas/Micros'
          description: High-priority streams and slaves.
        dpl_us:
          $ref: '#/components/schemas/Micros'
          description: Low-priority streams with deadlines.
        iph_us:
          $ref: '#/components/schemas/Micros'
          description: Fragments of guaranteed IP flows.
        dp_best_effort_us:
          $ref: '#/components/schemas/Micros'
          description: DP streams without deadlines.
        ip_best_effort_us:
          $ref: '#/components/schemas/Micros'
          description: IP streams.
    DispatcherPlan:
      type: object
      description: How one dispatcher cycle is shared.
      required:
      - cycle_us
      - proposed
      - masters
      properties:
        cycle_us:
          $ref: '#/components/schemas/Micros'
          description: T_DCY
        proposed:
          type: boolean
          description: True if the plan left it open.
        holds_all_traffic:
          type: boolean
          description: True if streams and slaves wait for the cycle too, and not only flows.
        overhead_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Token passes, GAP polls, poll lists, live lists and faults.
          - type: 'null'
        needed_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'The overhead and all allocations: the longest token cycle.'
          - type: 'null'
        spare_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: What is left of the cycle; negative when it is over budget.
          - type: 'null'
        shortest_period_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'The deadline constraint: `needed_us` must not exceed this shortest guaranteed period or deadline.'
          - type: 'null'
        ttr_min_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'The protocol constraint: the least T_TR that lets every master use its allocation.'
          - type: 'null'
        masters:
          type: array
          items:
            $ref: '#/components/schemas/Allocation'
          description: In ring order.
    Distribution:
      type: object
      description: Counts of times in bins of equal width, from zero.
      required:
      - bin_us
      - counts
      properties:
        bin_us:
          $ref: '#/components/schemas/Micros'
          description: The width of a bin.
        counts:
          type: array
          items:
            type: integer
            format: int64
            minimum: 0
          description: How many times fell in each bin.
    Disturbance:
      type: string
      description: A rare event. They are worked out one at a time.
      enum:
      - token_lost
      - master_vanishes
      - visitor
      - diagnosis_storm
      - slaves_restart
    DisturbanceResult:
      type: object
      description: One disturbance, under the chosen profile at its T_TR.
      required:
      - kind
      - watchdogs_hold
      - master
      - slave
      properties:
        kind:
          $ref: '#/components/schemas/Disturbance'
          description: What happens.
        longest_gap_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The guaranteed longest time between two polls of a healthy slave.
          - type: 'null'
        watchdogs_hold:
          type: boolean
          description: Whether every watchdog that the plan states outlasts its slave's time.
        master:
          type: integer
          format: int32
          description: The address of the master whose slave waits longest.
          minimum: 0
        slave:
          type: string
          description: That slave's name.
        longest_data_gap_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: In a storm, the longest time between two exchanges of data if each diagnosis replaces a poll.
          - type: 'null'
    Edit:
      type: object
      description: One change to a plan.
      required:
      - path
      - value
      properties:
        path:
          type: string
          description: The field, such as `bus.ttr`.
        value:
          description: Its new value; null removes it.
    Event:
      type: object
      description: One release, transmission or fault.
      required:
      - kind
      - master
      - start_us
      - end_us
      properties:
        kind:
          $ref: '#/components/schemas/EventKind'
          description: What it is.
        master:
          type: integer
          format: int32
          description: The address of the master that sends, or that holds the token.
          minimum: 0
        stream:
          type:
          - string
          - 'null'
          description: The stream, slave or flow, if there is one.
        start_us:
          $ref: '#/components/schemas/Micros'
          description: When it starts.
        end_us:
          $ref: '#/components/schemas/Micros'
          description: When it ends.
        detail:
          oneOf:
          - $ref: '#/components/schemas/Detail'
            description: Tells apart events of one kind.
          - type: 'null'
        overrun:
          type: boolean
          description: Whether the cycle began within the holding time and ran past it.
        corrupted:
          type: boolean
          description: Whether a fault destroyed this attempt.
    EventKind:
      type: string
      description: The kinds of event.
      enum:
      - release
      - token
      - high
      - low
      - gap
      - retry
      - fault
    EveryRetry:
      type: object
      description: A bus on which every frame needs all its retries, in operation and at the same T_TR.
      required:
      - keeps_limits
      properties:
        longest_gap_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest time between two polls of any slave; null if there is no bound.
          - type: 'null'
        keeps_limits:
          type: boolean
          description: Whether no deadline or watchdog can be missed.
    Extreme:
      type: object
      description: The longest or shortest of some times, and the moment at which it began.
      required:
      - time_us
      - at_us
      properties:
        time_us:
          $ref: '#/components/schemas/Micros'
          description: How long it was.
        at_us:
          $ref: '#/components/schemas/Micros'
          description: When, from the start of the recording.
    FaultPoint:
      type: object
      description: One stream's response under one variation of the fault model.
      required:
      - interval_us
      - lost
      properties:
        interval_us:
          $ref: '#/components/schemas/Micros'
          description: The shortest time between two faults of one kind.
        burst_bits:
          type:
          - integer
          - 'null'
          format: int64
          description: The longest burst.
        response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The guaranteed response.
          - type: 'null'
        published_response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The response by the paper's formula.
          - type: 'null'
        lost:
          type: boolean
          description: Whether the message can be lost, not just late.
    FaultTolerance:
      type: object
      description: Figures for the chosen profile at its T_TR.
      required:
      - token_can_be_lost
      - by_interval
      - by_burst_length
      properties:
        retries_needed:
          type:
          - integer
          - 'null'
          format: int64
          description: The retry limit under which no guaranteed message is lost; null if no limit would do.
        token_can_be_lost:
          type: boolean
          description: Whether the faults can defeat all three attempts to pass the token.
        shortest_interval_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The shortest interval, for bit errors and bursts alike, that the plan was shown to survive.
          - type: 'null'
        stream:
          type:
          - string
          - 'null'
          description: 'The path of the stream that the curves follow: the one with least slack.'
        by_interval:
          type: array
          items:
            $ref: '#/components/schemas/FaultPoint'
          description: Its response as the interval of the faults varies.
        by_burst_length:
          type: array
          items:
            $ref: '#/components/schemas/FaultPoint'
          description: Its response as the length of bursts varies.
        every_retry:
          oneOf:
          - $ref: '#/components/schemas/EveryRetry'
            description: The same bus without `faults`. Null if it has no slaves, or has IP flows.
          - type: 'null'
    File:
      type: string
      format: binary
      description: The content of a file.
    Files:
      type: object
      description: Several files.
      required:
      - files
      properties:
        files:
          type: array
          items:
            $ref: '#/components/schemas/File'
    Finding:
      type: object
      description: Something that the engineer should know, with its cure where there is one.
      required:
      - code
      - severity
      - path
      - message
      - cure
      properties:
        code:
          type: string
          description: A stable name, such as `deadline_missed`.
        severity:
          $ref: '#/components/schemas/Severity'
          description: How much it matters.
        path:
          type: string
          description: The place in the plan.
        message:
          type: string
          description: What is wrong, and what would cure it.
        cure:
          type: array
          items:
            $ref: '#/components/schemas/Edit'
          description: The changes to the plan that make up that cure; empty if it takes judgement.
    FlowSchedule:
      type: object
      description: When one flow sends, and what it gets.
      required:
      - name
      - offset
      - greedy_offset
      - period_cycles
      - fragments
      - cycle_us
      - pinned
      - jitter_us
      properties:
        name:
          type: string
          description: Its name.
        offset:
          type: integer
          format: int64
          description: The dispatcher cycle of its first turn, from 0.
          minimum: 0
        greedy_offset:
          type: integer
          format: int64
          description: The same under the greedy rule.
          minimum: 0
        period_cycles:
          type: integer
          format: int64
          description: Dispatcher cycles from one turn to the next.
          minimum: 0
        fragments:
          type: integer
          format: int64
          description: Fragments in each turn.
          minimum: 0
        cycle_us:
          $ref: '#/components/schemas/Micros'
          description: The message cycle of one fragment.
        pinned:
          type: boolean
          description: Whether the plan fixes its offset.
        slips:
          type: array
          items:
            type: integer
            format: int64
            minimum: 0
          description: 'Per turn, repeating: by how many cycles it is sent late. Absent for a strictly periodic flow.'
        bit_rate:
          type:
          - integer
          - 'null'
          format: int64
          description: The bandwidth that it gets, in bit/s; null if the fragment size is unknown.
          minimum: 0
        jitter_us:
          $ref: '#/components/schemas/Micros'
          description: By how much the schedule lets the time between its fragments vary. The token adds up to one dispatcher cycle.
    Focus:
      type: object
      description: The wait that a witness shows.
      required:
      - master
      - stream
      - since_us
      - start_us
      - wait_us
      properties:
        master:
          type: integer
          format: int32
          description: The master's address.
          minimum: 0
        stream:
          type: string
          description: The stream's name.
        since_us:
          $ref: '#/components/schemas/Micros'
          description: Its release, or the end of a slave's last poll.
        start_us:
          $ref: '#/components/schemas/Micros'
          description: When its transmission starts.
        wait_us:
          $ref: '#/components/schemas/Micros'
          description: The time between.
        bound_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The guaranteed bound on that wait.
          - type: 'null'
        exact:
          type: boolean
          description: Whether the wait reaches that bound, to a microsecond or a ten-thousandth. No run is then worse.
        latest_start_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: When it had to start to meet its deadline.
          - type: 'null'
        watchdog_start_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: When a slave's poll had to start to keep its watchdog. Absent if a deadline comes sooner.
          - type: 'null'
        watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: That watchdog.
          - type: 'null'
        response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The wait, its own cycle at its longest, and its overhead. For a slave, the time between two polls.
          - type: 'null'
        response_bound_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'The guaranteed bound on that: the result''s `response_us`, or for a slave in a disturbance its `longest_gap_us`.'
          - type: 'null'
    Hardening:
      type: object
      description: Settings with which the slaves' watchdogs survive every disturbance. The plan holds without them too.
      required:
      - ttr_us
      - ttr_tbit
      properties:
        ttr_us:
          $ref: '#/components/schemas/Micros'
          description: The T_TR to enter. It is no longer than the present one.
        ttr_tbit:
          type: integer
          format: int64
          description: The same in bit times.
        watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The watchdog for each slave that has a shorter one; null if the watchdogs can stay.
          - type: 'null'
        longest_gap_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest time between two polls in any disturbance, with these entered.
          - type: 'null'
    Histogram:
      type: object
      description: Measured times.
      required:
      - count
      - mean_us
      - longest_us
      - bin_us
      - bins
      properties:
        count:
          type: integer
          format: int64
          description: How many there were.
          minimum: 0
        mean_us:
          $ref: '#/components/schemas/Micros'
          description: Their mean.
        longest_us:
          $ref: '#/components/schemas/Micros'
          description: The longest.
        bound_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: What is guaranteed for them.
          - type: 'null'
        bin_us:
          $ref: '#/components/schemas/Micros'
          description: The width of a bin.
        bins:
          type: array
          items:
            type: integer
            format: int64
            minimum: 0
          description: Counts from zero upwards. The last bin also takes all longer times.
    Imported:
      type: object
      description: A plan made from files.
      required:
      - plan
      - notes
      properties:
        plan:
          $ref: '#/components/schemas/Plan'
        notes:
          type: array
          items:
            type: string
          description: What was left out or assumed.
    Inaccessibility:
      type: object
      description: The overhead of one fault scenario, if it strikes every frame in the window.
      required:
      - scenario
      - error
      properties:
        scenario:
          type: string
          description: '`message`, `token_omission` or `hear_back_removal`.'
        error:
          type: string
          description: '`single_bit` or `burst`.'
        best_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The least overhead.
          - type: 'null'
        worst_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The most.
          - type: 'null'
    InstalledSettings:
      type: object
      description: The settings in the master's project.
      properties:
        ttr_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its T_TR.
          - type: 'null'
        ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
          description: The same in bit times.
        ttr_holds:
          type:
          - boolean
          - 'null'
          description: Whether every deadline and watchdog holds at that T_TR.
        watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its watchdog time.
          - type: 'null'
        typical_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The DP cycle that its tool expects.
          - type: 'null'
    IsochronousMode:
      type: object
      description: A device's limits in isochronous mode, in the units of its file. One that the file leaves out is null.
      required:
      - required
      properties:
        required:
          type: boolean
          description: Whether it works in no other mode.
        tbase_dp:
          type:
          - integer
          - 'null'
          format: int32
          description: The step of T_DP, in 1/12 µs.
          minimum: 0
        tdp_min:
          type:
          - integer
          - 'null'
          format: int32
          description: The shortest T_DP, in steps of `tbase_dp`.
          minimum: 0
        tdp_max:
          type:
          - integer
          - 'null'
          format: int32
          description: The longest T_DP, in steps of `tbase_dp`.
          minimum: 0
        tbase_io:
          type:
          - integer
          - 'null'
          format: int32
          description: The step of T_I and T_O, in 1/12 µs.
          minimum: 0
        ti_min:
          type:
          - integer
          - 'null'
          format: int32
          description: The least T_I, in steps of `tbase_io`.
          minimum: 0
        to_min:
          type:
          - integer
          - 'null'
          format: int32
          description: The least time from the end of the polls to T_O, in steps of `tbase_io`.
          minimum: 0
    IsochronousTimes:
      type: object
      description: Times that keep the limits of every isochronous slave, in a cycle that the worst round fits in.
      required:
      - cycle_us
      - input_us
      - output_us
      properties:
        cycle_us:
          $ref: '#/components/schemas/Micros'
          description: 'T_DP: the stated cycle if it will do, else the next longer that does, else the shortest.'
        input_us:
          $ref: '#/components/schemas/Micros'
          description: 'T_I: inputs are read this long before a cycle starts.'
        output_us:
          $ref: '#/components/schemas/Micros'
          description: 'T_O: outputs are set this long after it starts.'
    Login:
      type: object
      description: An account's name and password.
      required:
      - name
      - password
      properties:
        name:
          type: string
          example: commissioning
        password:
          $ref: '#/components/schemas/Password'
    MasterDelays:
      type: object
      description: What a master's GSD file says about its own delays.
      required:
      - tsdi
      properties:
        tsdi:
          type: object
          description: The master's `idle_time` in bit times, per supported rate that states one.
          additionalProperties:
            type: integer
            format: int32
            minimum: 0
          propertyNames:
            type: string
    MasterResult:
      type: object
      description: The bounds of one master.
      required:
      - address
      - name
      - streams
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        name:
          type: string
          description: Its name.
        token_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest time between two arrivals of the token.
          - type: 'null'
        streams:
          type: array
          items:
            $ref: '#/components/schemas/StreamResult'
          description: High-priority streams, then slaves.
        low_streams:
          type: array
          items:
            $ref: '#/components/schemas/StreamResult'
          description: Low-priority streams with deadlines, which only the constrained profile guarantees.
    MasterRoom:
      type: object
      description: The room that one master has.
      required:
      - address
      - streams
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        largest_slave:
          type:
          - string
          - 'null'
          description: The name of its largest slave; null if it has none.
        more_slaves:
          type:
          - integer
          - 'null'
          format: int32
          description: |-
            How many more like that one fit, with its deadline and watchdog, and leave the verdict as it is. A stated T_TR
            stays, and an installed one stays safe. Null if the plan fails, or is too large to search.
          minimum: 0
        more_slaves_ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
          description: The T_TR to enter with that many, if it is not the present one.
        more_slaves_warnings:
          type: array
          items:
            type: string
          description: The codes of the warnings that so many bring.
        more_slaves_limits:
          type: array
          items:
            type: string
          description: The codes of the findings that one more would bring. Empty if the timing or the addresses run out first.
        streams:
          type: array
          items:
            $ref: '#/components/schemas/StreamRoom'
          description: High-priority streams, then slaves.
    MasterRun:
      type: object
      description: What one master saw.
      required:
      - address
      - name
      - rotations
      - streams
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        name:
          type: string
          description: Its name.
        rotations:
          $ref: '#/components/schemas/Histogram'
          description: The times between two arrivals of the token.
        streams:
          type: array
          items:
            $ref: '#/components/schemas/StreamRun'
          description: High-priority streams, slaves, low-priority streams, then flows.
    MeasuredMaster:
      type: object
      description: A station that was seen to hold the token.
      required:
      - address
      - first_seen_us
      - rotations
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        first_seen_us:
          $ref: '#/components/schemas/Micros'
          description: When it first appears.
        rotations:
          type: integer
          format: int64
          description: How many rotations of the token it was seen to complete.
          minimum: 0
        mean_rotation_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The mean of those rotations.
          - type: 'null'
        longest_rotation:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: The longest of them.
          - type: 'null'
        longest_idle:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: The longest silence before one of its frames, after a reply or the token.
          - type: 'null'
        longest_timeout:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: 'The longest silence after a request that nobody answered: its slot time and its idle time.'
          - type: 'null'
        longest_pause:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: The longest time after a poll for which it still passed the token on unused.
          - type: 'null'
        pause_at_most_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'The longest that such a pause can have been: until its next poll.'
          - type: 'null'
        most_diagnoses_in_a_round:
          oneOf:
          - $ref: '#/components/schemas/Peak'
            description: The most diagnoses that it fetched in one round of its slaves.
          - type: 'null'
        most_retries:
          oneOf:
          - $ref: '#/components/schemas/Peak'
            description: The most repeats of one request.
          - type: 'null'
        acyclic:
          oneOf:
          - $ref: '#/components/schemas/AcyclicTraffic'
            description: Its requests that are not part of polling, starting or finding stations.
          - type: 'null'
    MeasuredSlave:
      type: object
      description: A station that was seen to answer polls.
      required:
      - address
      - master
      - first_seen_us
      - input_bytes
      - output_bytes
      - polls
      - retries
      - diagnoses
      - gaps
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        master:
          type: integer
          format: int32
          description: The master that polls it.
          minimum: 0
        first_seen_us:
          $ref: '#/components/schemas/Micros'
          description: When it first appears.
        input_bytes:
          type: integer
          format: int32
          description: From the slave to the master.
          minimum: 0
        output_bytes:
          type: integer
          format: int32
          description: From the master to the slave.
          minimum: 0
        polls:
          type: integer
          format: int64
          description: Answered Data_Exchange requests.
          minimum: 0
        retries:
          type: integer
          format: int64
          description: Readable requests that were sent again.
          minimum: 0
        diagnoses:
          type: integer
          format: int64
          description: How many diagnoses it sent.
          minimum: 0
        longest_diagnosis_bytes:
          type:
          - integer
          - 'null'
          format: int32
          description: The longest of them.
          minimum: 0
        longest_gap_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest time between the starts of two answered polls.
          - type: 'null'
        longest_gap_at_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: When that time began.
          - type: 'null'
        gaps:
          $ref: '#/components/schemas/Distribution'
          description: All its times between polls.
        longest_reply:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: From the end of a request to the start of its reply.
          - type: 'null'
        watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Known if the recording has its start-up. Zero if it is switched off.
          - type: 'null'
        watchdog_at_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: When its watchdog was set.
          - type: 'null'
        longest_diagnosis_at_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: When it sent its longest diagnosis.
          - type: 'null'
        longest_steady_gap:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: 'What a plan''s bound is about: a diagnosis counts as a poll, and nothing disturbed the bus.'
          - type: 'null'
        longest_disturbed_gap:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: The same while another slave failed or started, or the token was repeated or lost.
          - type: 'null'
    Measurement:
      type: object
      description: What a recording shows of a bus. Times count from its start. A figure that it cannot give is absent.
      required:
      - baud
      - duration_us
      - frames
      - bad_frames
      - masters
      - slaves
      - excerpt
      - notes
      properties:
        baud:
          type: integer
          format: int32
          description: In bit/s.
          minimum: 0
        duration_us:
          $ref: '#/components/schemas/Micros'
          description: How long the recording is.
        frames:
          type: integer
          format: int64
          description: How many frames it holds.
          minimum: 0
        bad_frames:
          type: integer
          format: int64
          description: How many frames were damaged.
          minimum: 0
        shortest_error_interval:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: The shortest time between two damaged frames.
          - type: 'null'
        masters:
          type: array
          items:
            $ref: '#/components/schemas/MeasuredMaster'
          description: By rising address.
        slaves:
          type: array
          items:
            $ref: '#/components/schemas/MeasuredSlave'
          description: By rising address.
        excerpt:
          type: array
          items:
            $ref: '#/components/schemas/Transfer'
          description: The traffic around the longest time between two polls.
        notes:
          type: array
          items:
            type: string
          description: What could not be measured, and why.
        resolution_us:
          $ref: '#/components/schemas/Micros'
          description: The step of the time stamps.
        has_host_times:
          type: boolean
          description: Whether a computer's clock stamped the frames, so that any time may be off.
        error_runs:
          type: array
          items:
            $ref: '#/components/schemas/Extreme'
          description: The shortest times that held 2, 3, 4… errors, from the start of the first spoilt frame to the end of the last.
        longest_other_silence:
          oneOf:
          - $ref: '#/components/schemas/Extreme'
            description: The longest silence after a broadcast or a damaged frame, which no station's figures hold.
          - type: 'null'
    Method:
      type: string
      description: How a bound was shown. Where several methods apply, it is the one that gave the least.
      enum:
      - window
      - backlog
      - prices
      - draining
      - rotations
      - exploring
      - full_round
      - constant_cycle
    Micros:
      type: number
      format: double
      description: Microseconds, with up to three decimals.
    Module:
      type: object
      description: Something that can be plugged into a device.
      required:
      - name
      - input_bytes
      - output_bytes
      - preset
      properties:
        name:
          type: string
        input_bytes:
          type: integer
          format: int64
          minimum: 0
        output_bytes:
          type: integer
          format: int64
          minimum: 0
        preset:
          type: boolean
          description: Always plugged.
        reference:
          type:
          - integer
          - 'null'
          format: int32
          description: The number by which slots name it, if the device has slots.
          minimum: 0
    NewShare:
      allOf:
      - $ref: '#/components/schemas/Share'
      - type: object
        required:
        - url
        properties:
          url:
            type: string
            description: It is shown only this once.
      description: A new link.
    NewToken:
      allOf:
      - $ref: '#/components/schemas/Token'
      - type: object
        required:
        - token
        properties:
          token:
            type: string
            description: It is shown only this once.
      description: A new token.
    NewUser:
      type: object
      description: An account to add.
      required:
      - name
      - password
      - role
      properties:
        name:
          type: string
          example: commissioning
          pattern: ^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$
        password:
          $ref: '#/components/schemas/Password'
          description: 12 to 256 characters.
        role:
          $ref: '#/components/schemas/Role'
      additionalProperties: false
    Outcome:
      type: string
      description: The answer to "is my bus all right?", for a whole plan or for one of its checks.
      enum:
      - holds
      - conditional
      - unchecked
      - fails
    PaDevice:
      type: object
      description: A device on a PA segment.
      required:
      - address
      - name
      - spur_metres
      - microamps
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        name:
          type: string
          description: Its name.
        position_metres:
          type:
          - integer
          - 'null'
          format: int64
          description: Its distance from the supply along the trunk, if that is known.
        spur_metres:
          type: integer
          format: int64
          description: The length of its spur.
        microamps:
          type: integer
          format: int64
          description: The current that it is counted with.
        millivolts:
          type:
          - integer
          - 'null'
          format: int64
          description: The voltage at its terminals with the worst single fault, rounded down.
    PaLimit:
      type: string
      description: What can keep a further device off a segment.
      enum:
      - current
      - voltage
      - stations
      - spur
      - length
      - timing
    PaLink:
      type: object
      description: A link, as a slave of a DP bus.
      required:
      - address
      - name
      - link_delay_us
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        name:
          type: string
          description: Its name.
        link_delay_us:
          $ref: '#/components/schemas/Micros'
          description: What its PA bus adds.
        between_polls_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest time between two polls of the link; null without a bound.
          - type: 'null'
        age_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'Their sum and one retried poll: the oldest that a value from behind it can be in the master.'
          - type: 'null'
    PaResult:
      type: object
      description: What concerns the PA devices of a plan.
      required:
      - segments
      - links
      properties:
        link_delay_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'For a PA bus: the longest time between two polls and one retried poll more, to enter as its link''s `link_delay` in the DP plan.'
          - type: 'null'
        disturbed_link_delay_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The same in the worst disturbance of the PA bus.
          - type: 'null'
        segments:
          type: array
          items:
            $ref: '#/components/schemas/PaSegment'
          description: The segments whose medium is `mbp`.
        links:
          type: array
          items:
            $ref: '#/components/schemas/PaLink'
          description: The slaves that state a `link_delay`.
    PaSegment:
      type: object
      description: One PA segment against its limits.
      required:
      - name
      - path
      - microamps
      - reserve_microamps
      - least_millivolts
      - total_metres
      - total_limit_metres
      - spur_limit_metres
      - stations
      - station_limit
      - devices
      - trunk
      - more_devices
      - first_limit
      - unchecked
      properties:
        name:
          type: string
          description: Its name.
        path:
          type: string
          description: Its place in the plan.
        supply_millivolts:
          type:
          - integer
          - 'null'
          format: int64
          description: The voltage of its supply, if the plan says.
        supply_microamps:
          type:
          - integer
          - 'null'
          format: int64
          description: The current that its supply can give, if the plan says.
        microamps:
          type: integer
          format: int64
          description: What all devices draw, the reserve included.
        reserve_microamps:
          type: integer
          format: int64
          description: The reserve for the largest fault current.
        least_millivolts:
          type: integer
          format: int64
          description: The voltage that a device needs.
        trunk_metres:
          type:
          - integer
          - 'null'
          format: int64
          description: The length of the trunk, if it is known.
        reach_metres:
          type:
          - integer
          - 'null'
          format: int64
          description: The longest trunk at whose far end all devices would still have their voltage.
        total_metres:
          type: integer
          format: int64
          description: Trunk and spurs together.
        total_limit_metres:
          type: integer
          format: int64
          description: The most that they may be.
        spur_limit_metres:
          type: integer
          format: int64
          description: The most that a spur may be, with so many devices.
        stations:
          type: integer
          format: int64
          description: Its stations, the coupler or link included.
        station_limit:
          type: integer
          format: int64
          description: The most that it may have.
        devices:
          type: array
          items:
            $ref: '#/components/schemas/PaDevice'
          description: Its devices, from the supply outwards.
        trunk:
          type: array
          items:
            $ref: '#/components/schemas/TrunkPoint'
          description: The voltage at both ends of the trunk and at each spur; empty if it cannot be worked out.
        more_devices:
          type: integer
          format: int64
          description: How many more devices fit, each at the far end with the largest current, spur and frames that the segment has.
        first_limit:
          $ref: '#/components/schemas/PaLimit'
          description: The limit that one more would break.
        unchecked:
          type: array
          items:
            $ref: '#/components/schemas/PaLimit'
          description: The limits that `more_devices` leaves out, for lack of figures or in a very large plan.
    Page_DeviceSummary:
      type: object
      description: One page of a list.
      required:
      - items
      - total
      - page
      - per_page
      properties:
        items:
          type: array
          items:
            type: object
            description: A device in the catalogue, without its details.
            required:
            - id
            - file_name
            - vendor
            - model
            - revision
            - module_count
            - outdated
            - master
            properties:
              id:
                type: integer
                format: int64
              file_name:
                type: string
              vendor:
                type: string
              model:
                type: string
              revision:
                type: string
              ident_number:
                type:
                - integer
                - 'null'
                format: int64
              module_count:
                type: integer
                format: int64
              outdated:
                type: boolean
                description: True if it was added before diagnosis lengths were read. Adding its file again brings it up to date.
              master:
                type: boolean
                description: True of a master, which cannot be made a slave.
        total:
          type: integer
          format: int64
          description: Items on all pages together.
        page:
          type: integer
          format: int32
          description: Counted from 1.
          minimum: 0
        per_page:
          type: integer
          format: int32
          minimum: 0
    Page_RecordingSummary:
      type: object
      description: One page of a list.
      required:
      - items
      - total
      - page
      - per_page
      properties:
        items:
          type: array
          items:
            type: object
            description: A comparison of a recording with a revision, as lists show it.
            required:
            - id
            - revision
            - created_at
            - name
            - contradiction_count
            properties:
              id:
                type: integer
                format: int64
              revision:
                type: integer
                format: int64
              created_at:
                type: string
              author:
                type:
                - string
                - 'null'
              name:
                type: string
                description: The name of the file.
              contradiction_count:
                type: integer
                format: int64
                description: Zero if the bus kept to the plan.
        total:
          type: integer
          format: int64
          description: Items on all pages together.
        page:
          type: integer
          format: int32
          description: Counted from 1.
          minimum: 0
        per_page:
          type: integer
          format: int32
          minimum: 0
    Page_RevisionSummary:
      type: object
      description: One page of a list.
      required:
      - items
      - total
      - page
      - per_page
      properties:
        items:
          type: array
          items:
            type: object
            description: A revision without its documents.
            required:
            - id
            - revision
            - name
            - created_at
            - version
            - schedulable
            - outcome
            - profile
            - ttr_us
            properties:
              id:
                type: integer
                format: int64
                description: The project's id.
              revision:
                type: integer
                format: int64
                description: Counted from 1.
              name:
                type: string
              created_at:
                type: string
                description: UTC, in RFC 3339 form.
              author:
                type:
                - string
                - 'null'
                description: Who saved it; null on a service without accounts.
              note:
                type:
                - string
                - 'null'
              version:
                type: string
                description: The version of Tokenplan that computed the result.
              schedulable:
                type: boolean
              outcome:
                $ref: '#/components/schemas/Outcome'
                description: The verdict.
              profile:
                type: string
              ttr_us:
                type: number
                format: double
        total:
          type: integer
          format: int64
          description: Items on all pages together.
        page:
          type: integer
          format: int32
          description: Counted from 1.
          minimum: 0
        per_page:
          type: integer
          format: int32
          minimum: 0
    Password:
      type: string
      format: password
      description: Has no `Debug` or `Display`, so that it cannot slip into a log.
      example: a long pass phrase
    PasswordChange:
      type: object
      description: One's own password.
      required:
      - current
      - password
      properties:
        current:
          $ref: '#/components/schemas/Password'
        password:
          $ref: '#/components/schemas/Password'
          description: 12 to 256 characters.
      additionalProperties: false
    Peak:
      type: object
      description: The highest of some counts, and when it was reached.
      required:
      - count
      - at_us
      properties:
        count:
          type: integer
          format: int32
          description: How many.
          minimum: 0
        at_us:
          $ref: '#/components/schemas/Micros'
          description: When, from the start of the recording.
    Plan:
      type: object
      description: A network and its deadlines, in JSON or YAML. Rules between fields are checked when it is analysed.
      required:
      - format
      - name
      - bus
      - masters
      properties:
        format:
          type: integer
          description: The version of the plan format.
          maximum: 1
          minimum: 1
        name:
          type: string
          description: What the project list and the report call this network.
          maxLength: 200
          minLength: 1
        profile:
          type:
          - string
          - 'null'
          description: How the masters order and limit traffic. Leave it out for a recommendation.
          enum:
          - fifo
          - edf
          - constrained
          - rotating_ring
          - null
        deadline_covers:
          type:
          - string
          - 'null'
          description: Whether a message must be finished by its deadline (the default) or only started.
          enum:
          - completion
          - start
          - null
        bus:
          type: object
          description: The rate and parameters that all stations share.
          properties:
            baud:
              type:
              - integer
              - 'null'
              description: Needed for slaves, byte counts and bit times. 31250 is PROFIBUS PA.
              maximum: 12000000
              minimum: 9600
            ttr:
              type:
              - string
              - 'null'
              description: How long a round of the token may take before low-priority traffic must wait. Leave it out to have it set.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            constant_cycle:
              type:
              - string
              - 'null'
              description: 'The master starts a round of its slaves once in this time: equidistance in STEP 7.'
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            ring_latency:
              type:
              - string
              - 'null'
              description: One round of the token on an idle bus. Needed when there is no baud rate.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            gap_cycle:
              type:
              - string
              - 'null'
              description: One status request to an empty address, by which a master looks for new masters.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            late_gap_polls:
              type:
              - boolean
              - 'null'
              description: Whether masters poll the GAP even when their holding time is over, as some do. On by default on a DP bus with slaves.
            slot_time:
              type:
              - string
              - 'null'
              description: How long a master waits for a reply.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            idle_time:
              type:
              - string
              - 'null'
              description: The silence before each frame that a master sends.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            min_tsdr:
              type:
              - string
              - 'null'
              description: The soonest that a station may answer.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            max_tsdr:
              type:
              - string
              - 'null'
              description: The latest that a station answers, unless it states its own.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            setup_time:
              type:
              - string
              - 'null'
              description: The time from an event to a station's reaction.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            quiet_time:
              type:
              - string
              - 'null'
              description: The time that a transmitter or repeater takes to fall silent.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            max_retries:
              type:
              - integer
              - 'null'
              description: How often a master repeats a request that got no valid reply.
              maximum: 15
              minimum: 0
            hsa:
              type:
              - integer
              - 'null'
              description: Masters above this address never get the token.
              maximum: 126
              minimum: 0
            gap_factor:
              type:
              - integer
              - 'null'
              description: A master looks for new masters once in this many T_TR.
              maximum: 100
              minimum: 1
            line_delay:
              type:
              - string
              - 'null'
              description: The one-way delay of cable, repeaters and optical links. It follows from the segments when left out.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            min_slave_interval:
              type:
              - string
              - 'null'
              description: The time that masters leave between the starts of two polls of one slave.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            slow_ttr:
              type:
              - string
              - 'null'
              description: The target of the slow masters in a rotating ring.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            global_control:
              type:
              - boolean
              - 'null'
              description: Whether each master with slaves may announce its mode in each round. On by default.
            parameter_broadcast:
              type:
              - boolean
              - 'null'
              description: Whether each master with slaves may send the bus parameters to all in each round. As Global_Control by default.
            diagnoses_per_round:
              type:
              - integer
              - 'null'
              description: How many of its longest diagnoses each master may fetch between two polls of a slave. 1 by default.
              maximum: 125
              minimum: 0
            gap_scan_after_claim:
              type:
              - boolean
              - 'null'
              description: Set it if a master asks every address for its status after claiming a lost token.
          additionalProperties: false
        dispatcher:
          type:
          - object
          - 'null'
          description: The cycle in which masters send their IP flows.
          properties:
            cycle:
              type:
              - string
              - 'null'
              description: How often each master hands the bus what is due. Leave it out for a proposal.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            traffic:
              type:
              - string
              - 'null'
              description: Only IP flows (the default), or streams and slaves too. `all` lengthens their waits by up to a cycle, and needs the constrained profile.
              enum:
              - flows
              - all
              - null
            effort:
              type:
              - integer
              - 'null'
              description: 'Work for the schedule search: 1 is the default, 5 is five times as much, 0 keeps the greedy schedule.'
              maximum: 20
              minimum: 0
          additionalProperties: false
        faults:
          type:
          - object
          - 'null'
          description: The interference that the deadlines must survive.
          properties:
            bit_error_interval:
              type:
              - string
              - 'null'
              description: Single-bit errors come at least this far apart.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            burst_interval:
              type:
              - string
              - 'null'
              description: Bursts of noise start at least this far apart.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            burst_bits:
              type:
              - integer
              - 'null'
              description: The longest burst.
              maximum: 1000000
              minimum: 1
          additionalProperties: false
        segments:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - name
            properties:
              name:
                type: string
                description: What findings call it.
                maxLength: 200
                minLength: 1
              medium:
                type:
                - string
                - 'null'
                description: Copper by default. A fibre ring is a redundant ring of optical link modules. `mbp` is a PROFIBUS PA segment, and the default at 31.25 kbit/s.
                enum:
                - copper
                - fibre
                - fibre_ring
                - mbp
                - null
              length:
                type:
                - integer
                - 'null'
                description: From one end to the other, or once round a ring.
                maximum: 1000000
                minimum: 0
              stations:
                type:
                - integer
                - 'null'
                description: Everything connected to it, repeaters and optical modules included.
                maximum: 1000
                minimum: 0
              optical_modules:
                type:
                - integer
                - 'null'
                description: Optical link modules along a fibre.
                maximum: 1000
                minimum: 0
              supply_volts:
                type:
                - number
                - 'null'
                description: The lowest voltage that the coupler or power supply of a PA segment gives.
                maximum: 32
                minimum: 1
              supply_milliamps:
                type:
                - number
                - 'null'
                description: The most current that it gives.
                maximum: 10000
                minimum: 1
              ohms_per_km:
                type:
                - number
                - 'null'
                description: Of its cable, there and back. 44 by default, as for type A.
                maximum: 1000
                minimum: 1
              fisco:
                type:
                - boolean
                - 'null'
                description: Set it for an intrinsically safe segment, which allows less cable.
            additionalProperties: false
          description: The cabling, for the checks on length, stations and slot time.
        installed:
          type:
          - object
          - 'null'
          description: What the master's project has now. Its T_TR is kept if it is safe.
          properties:
            ttr:
              type:
              - string
              - 'null'
              description: The target rotation time in the master's project.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            watchdog:
              type:
              - string
              - 'null'
              description: The watchdog time in that project. It is the watchdog of each slave that states none.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
            typical_cycle:
              type:
              - string
              - 'null'
              description: The DP cycle that its tool expects.
              examples:
              - 2.5 ms
              pattern: '[0-9].*[a-zA-Z]'
          additionalProperties: false
        masters:
          type: array
          items:
            type: object
            required:
            - address
            properties:
              address:
                type: integer
                description: Its station address. The token goes round by rising address.
                maximum: 125
                minimum: 0
              name:
                type:
                - string
                - 'null'
                description: What reports call it.
                maxLength: 200
                minLength: 1
              kind:
                type:
                - string
                - 'null'
                description: A PLC by default. The others send low-priority cycles without limit, unless they list streams or state their load.
                enum:
                - plc
                - panel
                - programming_device
                - null
              update_bytes:
                type:
                - integer
                - 'null'
                description: 'For a panel: the most that it reads and writes in one update, over all its tags.'
                maximum: 10000000
                minimum: 1
              update_period:
                type:
                - string
                - 'null'
                description: 'For a panel: the shortest acquisition cycle of those tags.'
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              low_per_visit:
                type:
                - integer
                - 'null'
                description: The cap that the constrained profile needs when this master has low-priority streams.
                maximum: 10000
                minimum: 0
              poll_list:
                type:
                - string
                - 'null'
                description: One pass of its low-priority poll list.
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              live_list:
                type:
                - boolean
                - 'null'
                description: Whether it asks every address up to the highest for its status.
              ring:
                type:
                - string
                - 'null'
                description: Its group in a rotating ring.
                enum:
                - fast
                - slow
                - null
              idle_time:
                type:
                - string
                - 'null'
                description: 'Its delay before each frame, if that is not the bus''s: Tsdi in its GSD file.'
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              stops_after_round:
                type:
                - boolean
                - 'null'
                description: Whether it passes the token at the end of its slave list even with holding time left, as stock masters do. Left out, the figures hold either way.
              processing_time:
                type:
                - string
                - 'null'
                description: Its pause between two rounds of its slaves, during which the token goes on.
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              slaves:
                type:
                - array
                - 'null'
                items:
                  type: object
                  required:
                  - address
                  properties:
                    address:
                      type: integer
                      description: Its station address.
                      maximum: 125
                      minimum: 0
                    name:
                      type:
                      - string
                      - 'null'
                      description: Unique within the master.
                      maxLength: 200
                      minLength: 1
                    input_bytes:
                      type:
                      - integer
                      - 'null'
                      description: From the slave to the master.
                      maximum: 244
                      minimum: 0
                    output_bytes:
                      type:
                      - integer
                      - 'null'
                      description: From the master to the slave.
                      maximum: 244
                      minimum: 0
                    deadline:
                      type:
                      - string
                      - 'null'
                      description: The longest tolerable time between two polls. It defaults to the watchdog.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    watchdog:
                      type:
                      - string
                      - 'null'
                      description: The slave goes to its safe state after this long without a poll. `off` is allowed.
                      examples:
                      - 100 ms
                      pattern: '[0-9].*[a-zA-Z]|^off$'
                    segment:
                      type:
                      - string
                      - 'null'
                      description: The name of the segment that it is connected to. On a PA bus with one segment, that is the default.
                      maxLength: 200
                      minLength: 1
                    milliamps:
                      type:
                      - number
                      - 'null'
                      description: What a PA device draws from its segment, from its data sheet.
                      maximum: 1000
                      minimum: 1
                    fault_milliamps:
                      type:
                      - number
                      - 'null'
                      description: What it draws besides when it is faulty (I_FDE). The largest on a segment is kept in reserve.
                      maximum: 1000
                      minimum: 0
                    position:
                      type:
                      - integer
                      - 'null'
                      description: How far along the trunk its spur begins, from the supply. The far end by default.
                      maximum: 1000000
                      minimum: 0
                    spur_length:
                      type:
                      - integer
                      - 'null'
                      description: The cable from the trunk to the device.
                      maximum: 10000
                      minimum: 0
                    max_tsdr:
                      type:
                      - string
                      - 'null'
                      description: The latest that it answers, from its GSD file.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    min_interval:
                      type:
                      - string
                      - 'null'
                      description: The time that it needs between two polls.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    diagnosis_bytes:
                      type:
                      - integer
                      - 'null'
                      description: 'Its longest diagnosis: Max_Diag_Data_Len in its GSD file. 244 is assumed when left out.'
                      maximum: 244
                      minimum: 6
                    isochronous:
                      type:
                      - boolean
                      - 'null'
                      description: Whether it reads inputs and sets outputs in step with the constant cycle. It then needs the six limits from its GSD file.
                    tbase_dp:
                      type:
                      - integer
                      - 'null'
                      description: 'The step of its cycle, in 1/12 µs: 1500 is 125 µs.'
                      maximum: 12000
                      minimum: 1
                    tdp_min:
                      type:
                      - integer
                      - 'null'
                      description: Its shortest cycle, in steps of TBASE_DP.
                      maximum: 65535
                      minimum: 1
                    tdp_max:
                      type:
                      - integer
                      - 'null'
                      description: Its longest cycle, in steps of TBASE_DP.
                      maximum: 65535
                      minimum: 1
                    tbase_io:
                      type:
                      - integer
                      - 'null'
                      description: The step of T_I and T_O, in 1/12 µs.
                      maximum: 12000
                      minimum: 1
                    ti_min:
                      type:
                      - integer
                      - 'null'
                      description: The time that it needs to read its inputs, in steps of TBASE_IO.
                      maximum: 65535
                      minimum: 0
                    to_min:
                      type:
                      - integer
                      - 'null'
                      description: The time that it needs after the polls to set its outputs, in steps of TBASE_IO.
                      maximum: 65535
                      minimum: 0
                    device:
                      type:
                      - string
                      - 'null'
                      description: Its make and model, for the record.
                      maxLength: 200
                      minLength: 1
                    modules:
                      type:
                      - array
                      - 'null'
                      items:
                        type: string
                        maxLength: 200
                        minLength: 1
                      description: What is plugged into it, for the record.
                    baud_rates:
                      type:
                      - array
                      - 'null'
                      items:
                        type: integer
                        maximum: 12000000
                        minimum: 9600
                      description: The rates that it supports.
                    max_tsdr_by_rate:
                      type:
                      - array
                      - 'null'
                      items:
                        type: integer
                        maximum: 65535
                        minimum: 0
                      description: In bit times, one for each of its baud rates; 0 where unknown.
                    link_delay:
                      type:
                      - string
                      - 'null'
                      description: 'For a DP/PA link: the longest time that a value takes to cross its PA bus, which that bus''s report gives. It counts in reaction chains and PROFIsafe.'
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    behind:
                      type:
                      - string
                      - 'null'
                      description: A link by default. A buffering coupler hands the watchdog on to the PA device, so the watchdog must cover that delay too.
                      enum:
                      - link
                      - buffering_coupler
                      - null
                    f_device_time:
                      type:
                      - string
                      - 'null'
                      description: 'PROFIsafe: the device''s acknowledgement time (DAT), from its manual.'
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    f_host_time:
                      type:
                      - string
                      - 'null'
                      description: 'PROFIsafe: the host''s acknowledgement time (HAT). It includes the cycle of the safety program.'
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    f_watchdog:
                      type:
                      - string
                      - 'null'
                      description: 'PROFIsafe: the watchdog time that is set. Leave it out for a proposal.'
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                  additionalProperties: false
                description: DP slaves that it polls, each at most once per visit.
              streams:
                type:
                - array
                - 'null'
                items:
                  type: object
                  required:
                  - name
                  - priority
                  properties:
                    name:
                      type: string
                      description: Unique within the master.
                      maxLength: 200
                      minLength: 1
                    priority:
                      type: string
                      description: High goes first and gets one cycle even when the token is late.
                      enum:
                      - high
                      - low
                    cycle:
                      type:
                      - string
                      - 'null'
                      description: The longest message cycle, retries included. Give this or the byte counts.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    request_bytes:
                      type:
                      - integer
                      - 'null'
                      description: Data that the master sends.
                      maximum: 244
                      minimum: 0
                    response_bytes:
                      type:
                      - integer
                      - 'null'
                      description: Data that comes back.
                      maximum: 244
                      minimum: 0
                    deadline:
                      type:
                      - string
                      - 'null'
                      description: From the request to its delivery. Optional at low priority.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    period:
                      type:
                      - string
                      - 'null'
                      description: The shortest time between two requests. It defaults to the deadline.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    overhead:
                      type:
                      - string
                      - 'null'
                      description: The delay in generating the request and delivering the reply.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    protocol:
                      type:
                      - string
                      - 'null'
                      description: DP by default. Best-effort IP traffic is a low-priority `ip` stream, which takes turns with DP best effort.
                      enum:
                      - dp
                      - ip
                      - null
                  additionalProperties: false
                description: 'Messages that it sends on request: alarms, recipes, diagnostics.'
              flows:
                type:
                - array
                - 'null'
                items:
                  type: object
                  required:
                  - name
                  properties:
                    name:
                      type: string
                      description: Unique within the master.
                      maxLength: 200
                      minLength: 1
                    period:
                      type:
                      - string
                      - 'null'
                      description: The time between two fragments or, with bytes per period, between two batches.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    cycle:
                      type:
                      - string
                      - 'null'
                      description: The message cycle of one fragment. It follows from the fragment size when left out.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    bit_rate:
                      type:
                      - integer
                      - 'null'
                      description: The bandwidth that it needs, instead of a period.
                      maximum: 12000000
                      minimum: 1
                    fragment_bytes:
                      type:
                      - integer
                      - 'null'
                      description: Data in one fragment. With a bit rate or bytes per period it defaults to 240.
                      maximum: 244
                      minimum: 1
                    bytes:
                      type:
                      - integer
                      - 'null'
                      description: Data in each period, split into fragments.
                      maximum: 100000000
                      minimum: 1
                    jitter:
                      type:
                      - string
                      - 'null'
                      description: How much later than its turn a fragment may be sent, to lower the peak.
                      examples:
                      - 2.5 ms
                      pattern: '[0-9].*[a-zA-Z]'
                    offset:
                      type:
                      - integer
                      - 'null'
                      description: The dispatcher cycle of its first fragment, from 0, when that must not change.
                      maximum: 1000000000000
                      minimum: 0
                  additionalProperties: false
                description: IP traffic with a guaranteed bandwidth, such as video.
            additionalProperties: false
          description: The stations that hold the token, in any order.
        chains:
          type:
          - array
          - 'null'
          items:
            type: object
            required:
            - name
            - input
            - output
            - task_cycle
            properties:
              name:
                type: string
                description: Unique among the chains.
                maxLength: 200
                minLength: 1
              input:
                type: integer
                description: The address of the slave that the sensor is wired to.
                maximum: 125
                minimum: 0
              output:
                type: integer
                description: The address of the slave that drives the actuator. It may be the input slave.
                maximum: 125
                minimum: 0
              task_cycle:
                type: string
                description: The longest cycle of the PLC task that reads the input and writes the output.
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              input_delay:
                type:
                - string
                - 'null'
                description: 'From the sensor to the slave''s bus interface: filter, conversion and backplane.'
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              output_delay:
                type:
                - string
                - 'null'
                description: From the slave's bus interface to the actuator.
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
              deadline:
                type:
                - string
                - 'null'
                description: The longest tolerable time from sensor to actuator. It counts when T_TR is chosen.
                examples:
                - 2.5 ms
                pattern: '[0-9].*[a-zA-Z]'
            additionalProperties: false
          description: Paths from a sensor through a PLC task to an actuator, whose reaction time is wanted.
      additionalProperties: false
      examples:
      - format: 1
        name: Conveyor
        bus:
          baud: 1500000
        masters:
        - address: 2
          slaves:
          - address: 5
            name: Drive
            input_bytes: 12
            output_bytes: 12
            deadline: 10 ms
    PlanError:
      type: object
      description: One thing wrong with a plan.
      required:
      - path
      - message
      properties:
        path:
          type: string
          description: Where, such as `masters[0].streams[1].deadline`. Empty for the whole input.
        message:
          type: string
          description: What is wrong there.
    Plugged:
      type: object
      description: Modules to plug.
      required:
      - modules
      properties:
        modules:
          type: array
          items:
            type: integer
            minimum: 0
          description: Indices into the device's modules, from 0. An index may repeat.
          example:
          - 0
          maxItems: 244
        constant_cycle:
          type: boolean
          description: Whether the bus has a constant cycle. A device that can run in step with it is then made isochronous.
      additionalProperties: false
    Problem:
      type: object
      description: Why a request was refused.
      required:
      - type
      - title
      - status
      - detail
      - errors
      properties:
        type:
          type: string
          description: 'Always `about:blank`: the status says what kind of problem it is.'
        title:
          type: string
        status:
          type: integer
          format: int32
          minimum: 0
        detail:
          type: string
        errors:
          type: array
          items:
            $ref: '#/components/schemas/PlanError'
          description: Everything that is wrong with the input, each at its place.
    Profile:
      type: string
      description: How masters order and limit their traffic.
      enum:
      - fifo
      - edf
      - constrained
      - rotating_ring
    ProfileResult:
      type: object
      description: One profile, at the plan's T_TR if it gives one and else at the profile's own best.
      required:
      - schedulable
      - ttr_us
      - needs_modified_firmware
      - masters
      properties:
        schedulable:
          type: boolean
          description: Whether every deadline and watchdog holds at `ttr_us`.
        ttr_us:
          $ref: '#/components/schemas/Micros'
          description: The setting that these figures are for.
        ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
          description: The same in whole bit times.
        ttr_min_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The start of a range in which every T_TR is safe; null if none was found.
          - type: 'null'
        ttr_max_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The end of that range; null if it has none.
          - type: 'null'
        least_slack_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The slack of the stream that has least; null if one has no bound, or none has a deadline.
          - type: 'null'
        shortest_deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The shortest deadline that the most urgent stream could have.
          - type: 'null'
        low_priority_percent:
          type:
          - integer
          - 'null'
          format: int32
          description: An estimate of the bus time left for low-priority streams; null if the plan has none.
          minimum: 0
        needs_modified_firmware:
          type: boolean
          description: Whether stock masters cannot run it.
        rings:
          oneOf:
          - $ref: '#/components/schemas/RingSplit'
            description: The two groups of a rotating ring.
          - type: 'null'
        masters:
          type: array
          items:
            $ref: '#/components/schemas/MasterResult'
          description: In ring order.
    Project:
      allOf:
      - $ref: '#/components/schemas/RevisionSummary'
      - type: object
        required:
        - outdated
        - plan
        - result
        properties:
          outdated:
            type: boolean
            description: True if an earlier release computed the result, and its bounds and watchdog advice have been corrected since. Restore the revision to recompute it.
          plan:
            $ref: '#/components/schemas/Plan'
          result:
            $ref: '#/components/schemas/Analysis'
      description: One revision of a project, as it was stored.
    Published:
      type: object
      description: The papers' formulas for the whole ring.
      required:
      - masters
      properties:
        fifo_ttr_max_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The largest T_TR for FIFO queues; negative if there is none.
          - type: 'null'
        fifo_fine_ttr_max_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The same with each master's own token lateness.
          - type: 'null'
        constrained_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The token cycle of the constrained profile.
          - type: 'null'
        constrained_ttr_min_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its least T_TR, counting high-priority load. Not safe.
          - type: 'null'
        constrained_ttr_min_with_low_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its least T_TR, counting low-priority load too. Not safe.
          - type: 'null'
        masters:
          type: array
          items:
            $ref: '#/components/schemas/PublishedMaster'
          description: In ring order.
    PublishedMaster:
      type: object
      description: The papers' formulas for one master.
      required:
      - address
      - streams
      properties:
        address:
          type: integer
          format: int32
          description: Its station address.
          minimum: 0
        token_lateness_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: How late the token can be.
          - type: 'null'
        token_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest time between two arrivals of the token.
          - type: 'null'
        edf_ttr_max_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The largest T_TR for a deadline-ordered queue. Not safe.
          - type: 'null'
        streams:
          type: array
          items:
            $ref: '#/components/schemas/PublishedStream'
          description: High-priority streams, then slaves.
        inaccessibility:
          type: array
          items:
            $ref: '#/components/schemas/Inaccessibility'
          description: 'With a fault model: what each scenario adds to its longest stream''s response.'
    PublishedStream:
      type: object
      description: The papers' formulas for one stream.
      required:
      - name
      properties:
        name:
          type: string
          description: Its name.
        response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The shortest deadline that it can have.
          - type: 'null'
        fifo_min_deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The same by the coarser FIFO test.
          - type: 'null'
        edf_min_deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The same by the deadline-ordered test.
          - type: 'null'
        fault_free_response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The response that the fault analysis starts from.
          - type: 'null'
        fault_response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The response under the plan's faults.
          - type: 'null'
    RateResult:
      type: object
      description: How a plan fares at one baud rate.
      required:
      - baud
      - schedulable
      - slowest_that_holds
      - segment_metres
      - errors
      properties:
        baud:
          type: integer
          format: int64
          description: In bit/s.
        outcome:
          $ref: '#/components/schemas/Outcome'
          description: The verdict at this rate.
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
          description: What it rests on.
        schedulable:
          type: boolean
          description: Whether the plan has no error at this rate.
        slowest_that_holds:
          type: boolean
          description: Whether this is the slowest rate at which it keeps its limits. Never true if it states none.
        profile:
          oneOf:
          - $ref: '#/components/schemas/Profile'
            description: The profile that the verdict is for; null if the plan cannot be stated at this rate.
          - type: 'null'
        ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
          description: |-
            The T_TR that it is for. If the plan fails, the one that comes nearest among those that a plant can use,
            unless the plan states its own for this rate.
        dp_cycle_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The fault-free DP cycle.
          - type: 'null'
        least_slack_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The slack of the stream that has least.
          - type: 'null'
        segment_metres:
          type: integer
          format: int64
          description: The longest copper or PA segment that this rate allows.
        errors:
          type: array
          items:
            type: string
          description: The codes of its errors.
        unchecked:
          type: boolean
          description: Whether the plan states no deadline, watchdog or other limit on time, so that no rate is too slow for it.
        impractical_ttr:
          type: boolean
          description: Whether `ttr_tbit` is no longer than a cycle, or outside the range that STEP 7 accepts.
    RecordingSummary:
      type: object
      description: A comparison of a recording with a revision, as lists show it.
      required:
      - id
      - revision
      - created_at
      - name
      - contradiction_count
      properties:
        id:
          type: integer
          format: int64
        revision:
          type: integer
          format: int64
        created_at:
          type: string
        author:
          type:
          - string
          - 'null'
        name:
          type: string
          description: The name of the file.
        contradiction_count:
          type: integer
          format: int64
          description: Zero if the bus kept to the plan.
    RevisionSummary:
      type: object
      description: A revision without its documents.
      required:
      - id
      - revision
      - name
      - created_at
      - version
      - schedulable
      - outcome
      - profile
      - ttr_us
      properties:
        id:
          type: integer
          format: int64
          description: The project's id.
        revision:
          type: integer
          format: int64
          description: Counted from 1.
        name:
          type: string
        created_at:
          type: string
          description: UTC, in RFC 3339 form.
        author:
          type:
          - string
          - 'null'
          description: Who saved it; null on a service without accounts.
        note:
          type:
          - string
          - 'null'
        version:
          type: string
          description: The version of Tokenplan that computed the result.
        schedulable:
          type: boolean
        outcome:
          $ref: '#/components/schemas/Outcome'
          description: The verdict.
        profile:
          type: string
        ttr_us:
          type: number
          format: double
    RingSplit:
      type: object
      description: The groups of a rotating ring.
      required:
      - fast
      - slow
      - proposed
      - slow_ttr_us
      properties:
        fast:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: The addresses that get the token in every round.
        slow:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: The addresses that take turns.
        proposed:
          type: boolean
          description: True if the plan left the split open.
        slow_ttr_us:
          $ref: '#/components/schemas/Micros'
          description: The slow masters' target rotation time.
        slow_ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
          description: The same in whole bit times.
        handoff_recovery_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The bus time lost when the last fast master fails; null without a baud rate.
          - type: 'null'
    Role:
      type: string
      description: Each role may do all that the ones before it may.
      enum:
      - viewer
      - editor
      - administrator
    SafetyDisturbance:
      type: object
      description: What one disturbance asks of a PROFIsafe watchdog.
      required:
      - kind
      properties:
        kind:
          $ref: '#/components/schemas/Disturbance'
          description: What happens.
        least_f_watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Never less than in operation. Null if there is no bound.
          - type: 'null'
    SafetyResult:
      type: object
      description: The PROFIsafe watchdog of one slave. Tokenplan is not a certified safety tool.
      required:
      - address
      - name
      - device_time_us
      - host_time_us
      - link_delay_us
      - disturbances
      - holds
      properties:
        address:
          type: integer
          format: int32
          description: The slave's address.
          minimum: 0
        name:
          type: string
          description: Its name.
        device_time_us:
          $ref: '#/components/schemas/Micros'
          description: The device's acknowledgement time.
        host_time_us:
          $ref: '#/components/schemas/Micros'
          description: The host's acknowledgement time.
        bus_time_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Half the guaranteed time on this bus, there and back.
          - type: 'null'
        link_delay_us:
          $ref: '#/components/schemas/Micros'
          description: The delay behind a DP/PA link, one way. It counts twice.
        least_f_watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'Their sum: the least F_WD_Time in operation. Null if there is no bound.'
          - type: 'null'
        with_margin_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: That plus 30 %, in whole milliseconds.
          - type: 'null'
        disturbances:
          type: array
          items:
            $ref: '#/components/schemas/SafetyDisturbance'
          description: The least F_WD_Time that also survives each disturbance.
        proposed_f_watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The longest of these, in whole milliseconds up to 65,535. Null if not even operation fits in that.
          - type: 'null'
        f_watchdog_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: The F_WD_Time that the plan states.
          - type: 'null'
        holds:
          type: boolean
          description: Whether that holds in operation; true without one.
    Schedule:
      type: object
      description: When one master's flows send.
      required:
      - address
      - unshifted_peak_us
      - greedy_peak_us
      - peak_us
      - lower_bound_us
      - optimal
      - flows
      - admission
      properties:
        address:
          type: integer
          format: int32
          description: The master's station address.
          minimum: 0
        macro_cycle:
          type:
          - integer
          - 'null'
          format: int64
          description: Dispatcher cycles until the schedule repeats; null above 2^53.
          minimum: 0
        unshifted_peak_us:
          $ref: '#/components/schemas/Micros'
          description: The fullest cycle if all offsets are 0.
        greedy_peak_us:
          $ref: '#/components/schemas/Micros'
          description: The fullest cycle under the paper's greedy rule.
        peak_us:
          $ref: '#/components/schemas/Micros'
          description: 'T_IPH: no cycle of this schedule is fuller.'
        lower_bound_us:
          $ref: '#/components/schemas/Micros'
          description: No schedule has a lower peak.
        optimal:
          type: boolean
          description: Whether the lower bound meets the peak.
        flows:
          type: array
          items:
            $ref: '#/components/schemas/FlowSchedule'
          description: In plan order.
        admission:
          type: array
          items:
            $ref: '#/components/schemas/Admission'
          description: The largest further flow that fits, for a few periods. Empty unless the constrained profile is chosen and holds.
    Severity:
      type: string
      description: How much a finding matters.
      enum:
      - error
      - warning
      - info
    Share:
      type: object
      description: A link that has not been revoked. Its address is not stored.
      required:
      - id
      - revision
      - created_at
      - expired
      properties:
        id:
          type: integer
          format: int64
        revision:
          type: integer
          format: int64
        created_at:
          type: string
        author:
          type:
          - string
          - 'null'
        expires_at:
          type:
          - string
          - 'null'
          description: Null if it never does.
        expired:
          type: boolean
        recording:
          type:
          - integer
          - 'null'
          format: int64
          description: The comparison with a recording that it shows; null for none.
    ShareRequest:
      type: object
      description: What to share, and for how long.
      properties:
        revision:
          type:
          - integer
          - 'null'
          format: int64
          description: By default the newest.
          minimum: 1
        expires_in_seconds:
          type:
          - integer
          - 'null'
          format: int32
          description: By default it never expires.
          example: 604800
          maximum: 315360000
          minimum: 1
        with_recording:
          type: boolean
          description: Whether to show the newest comparison of that revision with a recording. Later ones never show.
      additionalProperties: false
    Simulation:
      allOf:
      - $ref: '#/components/schemas/Trace'
        description: The settings, and the opening visits if they were asked for.
      - type: object
        required:
        - seed
        - load_percent
        - duration_us
        - message_cycles
        - deadline_misses
        - classes
        - masters
        properties:
          seed:
            type: integer
            format: int64
            description: The seed that it ran with.
            minimum: 0
          load_percent:
            type: integer
            format: int32
            description: The load that it ran at.
            minimum: 0
          duration_us:
            $ref: '#/components/schemas/Micros'
            description: The bus time simulated.
          message_cycles:
            type: integer
            format: int64
            description: Message cycles of all kinds.
            minimum: 0
          deadline_misses:
            type: integer
            format: int64
            description: High-priority requests that were late or lost.
            minimum: 0
          classes:
            type: array
            items:
              $ref: '#/components/schemas/ClassTotal'
            description: What the bus was used for.
          masters:
            type: array
            items:
              $ref: '#/components/schemas/MasterRun'
            description: In ring order.
      description: The measurements of one run, beside the bounds.
    SlackPoint:
      type: object
      description: The least slack at one T_TR.
      required:
      - ttr_us
      properties:
        ttr_us:
          $ref: '#/components/schemas/Micros'
          description: The setting.
        least_slack_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Null if some stream with a deadline has no bound there.
          - type: 'null'
    Slot:
      type: object
      description: A place in a device that is never empty.
      required:
      - name
      - default
      - allowed
      properties:
        name:
          type: string
        default:
          type: integer
          format: int32
          description: The `reference` of the module that it holds unless another is chosen.
          minimum: 0
        allowed:
          type: array
          items:
            type: array
            items:
              type: integer
              format: int32
              minimum: 0
          description: The references of the modules that fit, as ranges from first to last.
    StreamChange:
      type: object
      description: One stream in two revisions. A figure is null where there was no such stream, or no bound.
      required:
      - stream
      properties:
        stream:
          type: string
          description: '`ADDRESS:NAME`'
        slack_before_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: In the earlier result.
          - type: 'null'
        slack_after_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: In the later result.
          - type: 'null'
        response_before_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: In the earlier result.
          - type: 'null'
        response_after_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: In the later result.
          - type: 'null'
    StreamResult:
      type: object
      description: The bounds of one stream or slave.
      required:
      - name
      - path
      - cycle_us
      - overhead_us
      properties:
        name:
          type: string
          description: Unique within its master.
        path:
          type: string
          description: Its place in the plan.
        slave_address:
          type:
          - integer
          - 'null'
          format: int32
          description: Present for a slave.
          minimum: 0
        cycle_us:
          $ref: '#/components/schemas/Micros'
          description: Its longest message cycle.
        overhead_us:
          $ref: '#/components/schemas/Micros'
          description: Its generation and delivery delay.
        deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Its deadline, if it has one.
          - type: 'null'
        wait_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: From the request, or the end of a slave's last poll, to the start of transmission.
          - type: 'null'
        response_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: Wait, cycle and overhead. For a slave, the time between two polls.
          - type: 'null'
        slack_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: How much longer it could wait; negative if the deadline can be missed.
          - type: 'null'
        terms:
          oneOf:
          - $ref: '#/components/schemas/Terms'
            description: What makes up the wait.
          - type: 'null'
        method:
          oneOf:
          - $ref: '#/components/schemas/Method'
            description: The method that gave `wait_us`. Absent without a bound, and from the results of earlier releases.
          - type: 'null'
        witness_wait_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: 'On request: the wait in the worst legal run that was found.'
          - type: 'null'
        exact:
          type:
          - boolean
          - 'null'
          description: 'With that: whether it reaches `wait_us`, to a microsecond or a ten-thousandth. The bound is then the true worst case.'
    StreamRoom:
      type: object
      description: The shortest deadline that one stream could have, with its period and all else unchanged.
      required:
      - name
      properties:
        name:
          type: string
          description: Its name.
        shortest_deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: At the present T_TR.
          - type: 'null'
        retuned_deadline_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: At the best of the sampled settings that keep all other deadlines and let low-priority traffic through. Null under edf.
          - type: 'null'
        retuned_ttr_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: That setting.
          - type: 'null'
    StreamRun:
      type: object
      description: What one stream, slave or flow saw.
      required:
      - name
      - class
      - missed
      - overdue
      - lost
      - waits
      properties:
        name:
          type: string
          description: Its name.
        class:
          type: string
          description: '`high`, `low`, `ip_flows` or `ip_best_effort`.'
        missed:
          type: integer
          format: int64
          description: Requests that were late or lost, or overdue and unsent at the end.
          minimum: 0
        overdue:
          type: integer
          format: int64
          description: Of those, the unsent ones. With a backlog, an estimate from the mean rate.
          minimum: 0
        lost:
          type: integer
          format: int64
          description: Of those, the ones whose every attempt was corrupted.
          minimum: 0
        waits:
          $ref: '#/components/schemas/Histogram'
          description: The waits of those that were sent.
        responses:
          $ref: '#/components/schemas/Histogram'
          description: The same with their own cycle and overhead, like a result's `response_us`. For a slave, the times between two polls.
        unlimited:
          type: boolean
          description: Whether it has no period, so that only the run's load limits it. At full load it never rests.
    Subject:
      type: string
      description: What a check is about.
      enum:
      - deadlines
      - low_priority_deadlines
      - watchdogs
      - reaction_times
      - f_watchdogs
      - ip_flows
      - constant_cycle
      - delivery
      - slave_data
      - stored_result
      - ttr
      - installed_ttr
      - bus_parameters
      - cabling
      - pa_current
      - pa_voltage
    Terms:
      type: object
      description: The parts of a wait, which add up to it.
      required:
      - token_visits
      - token_passing_us
      - own_master_us
      - other_masters_us
      - faults_us
      - release_us
      properties:
        token_visits:
          type: integer
          format: int64
          description: Arrivals of the token at its master until it is sent.
        token_passing_us:
          $ref: '#/components/schemas/Micros'
          description: The token passes in those rounds.
        own_master_us:
          $ref: '#/components/schemas/Micros'
          description: 'The time for which its own master holds the token: cycles that go first, and its GAP polls.'
        other_masters_us:
          $ref: '#/components/schemas/Micros'
          description: The time for which other masters hold the token.
        faults_us:
          $ref: '#/components/schemas/Micros'
          description: Retries, token repeats and time-outs.
        release_us:
          $ref: '#/components/schemas/Micros'
          description: 'The time before the request joins the bus''s queue: a slave''s pause, and the wait for the dispatcher.'
    Token:
      type: object
      description: An API token, without its secret.
      required:
      - id
      - label
      - read_only
      - created_at
      - expired
      properties:
        id:
          type: integer
          format: int64
        label:
          type: string
        read_only:
          type: boolean
        created_at:
          type: string
        expires_at:
          type:
          - string
          - 'null'
          description: Null if it never does.
        expired:
          type: boolean
    TokenRequest:
      type: object
      description: A token acts with its user's role, whatever that is at the time.
      required:
      - label
      properties:
        label:
          type: string
          description: What it is for.
          example: Build server
          maxLength: 100
          minLength: 1
        read_only:
          type: boolean
          description: It may read and analyse, but change nothing.
        expires_in_seconds:
          type:
          - integer
          - 'null'
          format: int32
          description: By default it never expires.
          maximum: 315360000
          minimum: 1
      additionalProperties: false
    Trace:
      type: object
      description: What happened on the bus, from time zero. Before that the ring was idle.
      required:
      - profile
      - ttr_us
      - events
      - visits
      properties:
        profile:
          $ref: '#/components/schemas/Profile'
          description: The profile that the masters ran.
        ttr_us:
          $ref: '#/components/schemas/Micros'
          description: Their target rotation time.
        slow_ttr_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
            description: In a rotating ring, the slow masters' target.
          - type: 'null'
        slow_masters:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: In a rotating ring, the slow masters' addresses.
        continuous_masters:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: The masters that go on polling after a round in this run, where the plan does not say whether they stop.
        disturbance:
          oneOf:
          - $ref: '#/components/schemas/Disturbance'
            description: The disturbance that was injected.
          - type: 'null'
        culprit:
          type:
          - integer
          - 'null'
          format: int32
          description: The address of the master that joins or vanishes in it.
          minimum: 0
        focus:
          oneOf:
          - $ref: '#/components/schemas/Focus'
            description: In a witness, the wait that it shows.
          - type: 'null'
        events:
          type: array
          items:
            $ref: '#/components/schemas/Event'
          description: In time order.
        visits:
          type: array
          items:
            $ref: '#/components/schemas/Visit'
          description: In time order.
        dispatches:
          type: array
          items:
            $ref: '#/components/schemas/Dispatch'
          description: The runs of the masters' dispatchers, in time order.
    Transfer:
      type: object
      description: One message cycle, token pass or damaged frame.
      required:
      - kind
      - start_us
      - end_us
      properties:
        kind:
          $ref: '#/components/schemas/TransferKind'
          description: What it is for.
        master:
          type:
          - integer
          - 'null'
          format: int32
          description: The holder of the token, if that is known.
          minimum: 0
        station:
          type:
          - integer
          - 'null'
          format: int32
          description: The station that it is addressed to, if that is known.
          minimum: 0
        start_us:
          $ref: '#/components/schemas/Micros'
          description: When it began.
        end_us:
          $ref: '#/components/schemas/Micros'
          description: When it ended.
    TransferKind:
      type: string
      description: What a transfer is for.
      enum:
      - token
      - poll
      - diagnosis
      - global_control
      - status_request
      - acyclic
      - retry
      - damaged
    TrunkPoint:
      type: object
      description: The voltage at one point of a trunk.
      required:
      - metres
      - millivolts
      properties:
        metres:
          type: integer
          format: int64
          description: The distance from the supply.
        millivolts:
          type: integer
          format: int64
          description: With the worst single fault, rounded down.
    Update:
      type: object
      description: A project's plan with an import laid over it.
      required:
      - plan
      - changes
      - absent
      - notes
      properties:
        plan:
          type: object
          description: The plan to store.
        changes:
          type: array
          items:
            $ref: '#/components/schemas/Change'
          description: How it differs from the project's.
        absent:
          type: array
          items:
            $ref: '#/components/schemas/AbsentStation'
          description: The project's stations that the files do not have.
        notes:
          type: array
          items:
            type: string
          description: What to check before it is stored.
    User:
      type: object
      description: An account.
      required:
      - name
      - role
      - created_at
      properties:
        name:
          type: string
        role:
          $ref: '#/components/schemas/Role'
        created_at:
          type: string
    UserChange:
      type: object
      description: What is left out stays as it is.
      properties:
        role:
          oneOf:
          - $ref: '#/components/schemas/Role'
          - type: 'null'
        password:
          oneOf:
          - $ref: '#/components/schemas/Password'
            description: Setting it ends the user's sessions.
          - type: 'null'
      additionalProperties: false
    Verdict:
      type: object
      description: The headline figures of one revision.
      required:
      - revision
      - schedulable
      - outcome
      - profile
      - ttr_us
      properties:
        revision:
          type: integer
          format: int64
        schedulable:
          type: boolean
        outcome:
          $ref: '#/components/schemas/Outcome'
        profile:
          $ref: '#/components/schemas/Profile'
        ttr_us:
          $ref: '#/components/schemas/Micros'
        ttr_tbit:
          type:
          - integer
          - 'null'
          format: int64
        least_slack_us:
          oneOf:
          - $ref: '#/components/schemas/Micros'
          - type: 'null'
    Visit:
      type: object
      description: One master's turn with the token.
      required:
      - master
      - arrival_us
      - departure_us
      - rotation_us
      - holding_us
      properties:
        master:
          type: integer
          format: int32
          description: The master's address.
          minimum: 0
        arrival_us:
          $ref: '#/components/schemas/Micros'
          description: When the token arrives.
        departure_us:
          $ref: '#/components/schemas/Micros'
          description: When the master starts to pass it on.
        rotation_us:
          $ref: '#/components/schemas/Micros'
          description: 'T_RR: the time since its last arrival here.'
        holding_us:
          $ref: '#/components/schemas/Micros'
          description: T_TH = T_TR − T_RR. The token is late if this is not positive.
    WatchdogSetting:
      type: object
      description: A watchdog time.
      required:
      - least_us
      - proposed_us
      - factors
      properties:
        least_us:
          $ref: '#/components/schemas/Micros'
          description: |-
            The longest time between two polls of any slave, in any disturbance or with a laptop added to the plan.
            Behind a buffering coupler, the delay of the PA bus is added.
        proposed_us:
          $ref: '#/components/schemas/Micros'
          description: A tenth more, and at least 1.25 T_TR, two minimum slave intervals and 20 ms, rounded up to 10 ms times the two factors.
        factors:
          type: array
          items:
            type: integer
            format: int32
            minimum: 0
          description: WD_Fact_1 and WD_Fact_2.
    WhatIf:
      type: object
      description: What changes to a plan would do.
      required:
      - slack_by_ttr
      - masters
      properties:
        slack_by_ttr:
          type: object
          description: Per profile, the least slack as T_TR rises.
          additionalProperties:
            type: array
            items:
              $ref: '#/components/schemas/SlackPoint'
          propertyNames:
            type: string
            description: How masters order and limit their traffic.
            enum:
            - fifo
            - edf
            - constrained
            - rotating_ring
        masters:
          type: array
          items:
            $ref: '#/components/schemas/MasterRoom'
          description: Under the chosen profile, in ring order.
  securitySchemes:
    session:
      type: apiKey
      in: cookie
      name: tokenplan_session
    token:
      type: http
      scheme: bearer
security:
- token: []
- session: []
