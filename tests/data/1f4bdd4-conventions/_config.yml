title: Garden
