# Written by `make infra`, from infra/generate.py and the code. Do not edit.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-streams
spec:
  replicas: 1
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: streams
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: streams
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: streams
        image: goaround
        args:
        - service
        - streams
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: 500m
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-schedule
spec:
  replicas: 1
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: schedule
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: schedule
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: schedule
        image: goaround
        args:
        - service
        - schedule
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: 500m
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-aircraft
spec:
  replicas: 1
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: aircraft
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: aircraft
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: aircraft
        image: goaround
        args:
        - service
        - aircraft
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: 500m
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-crew
spec:
  replicas: 1
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: crew
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: crew
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: crew
        image: goaround
        args:
        - service
        - crew
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: 500m
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-passenger
spec:
  replicas: 1
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: passenger
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: passenger
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: passenger
        image: goaround
        args:
        - service
        - passenger
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: 500m
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-worker
spec:
  replicas: 2
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: worker
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: worker
        image: goaround
        args:
        - service
        - worker
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: '1'
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goaround-prices
spec:
  replicas: 1
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: goaround
      app.kubernetes.io/component: prices
  template:
    metadata:
      labels:
        app.kubernetes.io/name: goaround
        app.kubernetes.io/component: prices
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '9464'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
      containers:
      - name: prices
        image: goaround
        args:
        - service
        - prices
        envFrom:
        - configMapRef:
            name: goaround
        - secretRef:
            name: goaround
            optional: true
        ports:
        - name: metrics
          containerPort: 9464
        startupProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 30
        readinessProbe:
          httpGet:
            path: /ready
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        livenessProbe:
          httpGet:
            path: /live
            port: metrics
          timeoutSeconds: 5
          failureThreshold: 3
        resources:
          requests:
            cpu: 500m
            memory: 1Gi
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop:
            - ALL
        volumeMounts:
        - name: kernels
          mountPath: /var/cache/goaround
        - name: scratch
          mountPath: /tmp
        - name: tls
          mountPath: /etc/goaround/tls
      volumes:
      - name: kernels
        emptyDir: {}
      - name: scratch
        emptyDir: {}
      - name: tls
        secret:
          secretName: goaround-tls
          optional: true
