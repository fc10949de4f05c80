# The settings of rosterd.service. /usr/share/doc/rosterd/docs/settings.md lists them all.
# After a change: rosterd config check --config /etc/rosterd/rosterd.yaml && systemctl restart rosterd

# The only folder that the service may write to.
data_dir: /var/lib/rosterd

# With no brokers or Redis named, the daemon embeds a broker and a store.
# kafka:
#   brokers: ["localhost:9092"]
# redis:
#   url: redis://localhost:6379

# horizon:
#   timezone: Europe/London
